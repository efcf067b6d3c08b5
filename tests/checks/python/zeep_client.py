"""An application on zeep, against the sandbox at the URL given: consent, then every operation."""

import hashlib
import sys
import uuid
from datetime import UTC, datetime
from typing import Any
from urllib.parse import parse_qs, urlsplit

import requests
import zeep
from zeep.exceptions import Fault

APPLICATION_ID = "4007af84bc0f46f181d907e50f9f5a3a"
SHARED_SECRET = "GfKq83HjKL90f94H"
CLIENT = {"client_id": "MyTaltioniApp"}


def expect(actual: object, expected: object) -> None:
    if actual != expected:
        raise SystemExit(f"expected {expected!r}, and got {actual!r}")


def consent(base: str) -> str:
    query = {"response_type": "code", **CLIENT}
    answer = requests.post(f"{base}/Authorize", {"decision": "grant"}, params=query, allow_redirects=False, timeout=30)
    form = {"grant_type": "authorization_code", "code": parse_qs(urlsplit(answer.headers["Location"]).query)["code"][0]}
    reply = requests.post(f"{base}/RequestToken", {**form, **CLIENT}, auth=("Aladdin", "open sesame"), timeout=30)
    return str(reply.json()["access_token"])


class Application:
    def __init__(self, base: str) -> None:
        self.client: Any = zeep.Client(f"{base}/Taltioni?singleWsdl")
        self.token = consent(base)
        self.called = {"About"}

    def general(self, operation: str, token: str | None = None, **arguments: object) -> Any:
        self.called.add(operation)
        request_id, timestamp = str(uuid.uuid4()), datetime.now(UTC).isoformat()
        parts = filter(None, [request_id, timestamp, APPLICATION_ID, token, SHARED_SECRET])
        code = hashlib.sha256(";".join(parts).encode()).digest()
        headers = {"RequestId": request_id, "Timestamp": timestamp, "ApplicationId": APPLICATION_ID, "AuthCode": code}
        reply = self.client.service[operation](
            **arguments, _soapheaders=headers | ({"AccessToken": token} if token else {})
        )
        expect(reply.header.RequestId, request_id)
        return reply.body

    def record(self, operation: str, **arguments: object) -> Any:
        return self.general(operation, self.token, **arguments)


def items(app: Application) -> None:
    when, data = datetime(2013, 1, 1, 17, tzinfo=UTC), bytes(range(256)) * 20
    values = {"ObservationItem": [{"TypeId": "Weight", "NumberValue": 80.5, "Unit": "kg"}]}
    weight = {"TypeId": "Weight", "EffectiveDateTime": when, "Notes": "<Väinö>", "ObservationItems": values}
    file = {"Name": "a.bin", "ContentType": "application/octet-stream", "Data": data}
    both = {"Observations": {"Observation": [weight]}, "HealthRecordFiles": {"HealthRecordFile": [file]}}
    results = app.record(
        "StoreHealthRecordItems", HealthRecordData=both
    ).StoreItemsResult.DetailedResults.StoreItemResult
    expect([result.Success for result in results], [True, True])

    for reply in [
        app.record("GetHealthRecordItems", ItemTypes={"string": ["Weight"]}, FilterByApplicationId=True),
        app.record("GetHealthRecordItemsPaged", PageSize=5, Page=0, ItemType="Weight"),
        app.record("GetLatestHealthRecordItem", ItemType="Weight"),
    ]:
        [read] = reply.HealthRecordData.Observations.Observation
        expect(
            (read.EffectiveDateTime, read.Notes, read.ObservationItems.ObservationItem[0].NumberValue),
            (when, "<Väinö>", 80.5),
        )

    key = {"ItemType": "HealthRecordFile", "ItemId": results[1].ItemId}
    expect(app.record("GetHealthRecordItem", **key).HealthRecordData.HealthRecordFiles.HealthRecordFile[0].Data, data)
    expect(app.record("DeleteHealthRecordItems", HealthRecordItems={"ItemInfo": [key]}).Success, True)
    expect(fault_code(app, "GetHealthRecordItem", **key), "NotFound")


def fault_code(app: Application, operation: str, **arguments: object) -> object:
    try:
        app.record(operation, **arguments)
    except Fault as fault:
        detail: Any = fault.detail
        return detail.findtext("{*}SenderFault/{*}Code")
    return None


def main(base: str) -> None:
    app = Application(base)
    expect(app.client.service.About(), "Taltioni API 1.0 (sandbox)")
    expect(app.general("GetCodes", CodeFilter={"Value": "kg"}).Codes.CodedValue[0].VocabularyName, "Unit")
    expect(app.general("GetHealthRecordItemTypes").ItemTypes.HealthRecordItemType[0].TypeId, "Weight")
    expect(app.general("GetApplicationInfo").ApplicationInfo.Name, "MyTaltioniApp")
    expect(len(app.general("CreateHealthRecordProfile", Profile={"FirstName": "New"}).PersonId), 32)
    items(app)

    profile = app.record("GetHealthRecordProfile").Profile
    profile.FirstName = "Åsa"
    expect(app.record("UpdateHealthRecordProfile", Profile=profile).Success, True)
    expect(app.record("GetUserProfile").UserProfile.FirstName, "Åsa")
    expect(app.record("CheckPersonalIdentifier", PersonalIdentifier=profile.PersonalId).IsMatch, True)
    expect(app.record("GetAuthorizationInfo").AuthorizationInfo.StoreItemsCount, 1)
    expect(app.record("RemoveApplicationAuthorization").Success, True)
    expect(fault_code(app, "GetUserProfile"), "AccessDenied")
    expect(app.called, {name for name, _ in app.client.service})
    print(f"OAuth and {len(app.called)} operations")


if __name__ == "__main__":
    main(sys.argv[1])
