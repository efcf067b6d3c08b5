/* gSOAP's side of the benchmark. src/peers.rs says what a peer does. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "soapH.h"

#include "BasicHttpBinding_USCORETaltioniAPI.nsmap"

#define ROOT "api:GetHealthRecordItemsPagedResponse"
/* TREE turns off the search for shared pointers, which literal messages do not need. */
#define MODE (SOAP_C_UTFSTRING | SOAP_XML_TREE | SOAP_ENC_PLAIN)

typedef struct _api__GetHealthRecordItemsPagedResponse Page;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "cannot %s\n", what);
        exit(1);
    }
}

static double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static char *read_reply(void) {
    FILE *file = fopen("reply.xml", "rb");
    char *text = NULL;
    size_t size = 0;
    require(file && getdelim(&text, &size, '\0', file) > 0, "read reply.xml");
    fclose(file);
    return text;
}

static void decode(struct soap *soap, const char *reply, Page *page) {
    soap->is = reply;
    soap_default__api__GetHealthRecordItemsPagedResponse(soap, page);
    require(!soap_begin_recv(soap) && !soap_envelope_begin_in(soap) && !soap_recv_header(soap) &&
                !soap_body_begin_in(soap) && soap_get__api__GetHealthRecordItemsPagedResponse(soap, page, ROOT, NULL) &&
                !soap_body_end_in(soap) && !soap_envelope_end_in(soap) && !soap_end_recv(soap),
            "decode");
}

static const char *encode(struct soap *soap, const Page *page) {
    const char *encoded = NULL;
    soap_set_version(soap, 1);
    soap->encodingStyle = NULL;
    soap->os = &encoded;
    require(!soap_begin_send(soap) && !soap_envelope_begin_out(soap) && !soap_body_begin_out(soap) &&
                !soap_put__api__GetHealthRecordItemsPagedResponse(soap, page, ROOT, "") && !soap_body_end_out(soap) &&
                !soap_envelope_end_out(soap) && !soap_end_send(soap),
            "encode");
    soap->os = NULL;
    return encoded;
}

static long long milliseconds(const struct timeval *time) { return time->tv_sec * 1000LL + (time->tv_usec + 500) / 1000; }

static void write_values(const Page *page) {
    const struct data__ArrayOfObservation *all = page->HealthRecordData->Observations;
    FILE *file = fopen("values.txt", "w");
    require(file != NULL, "write values.txt");
    for (int index = 0; index < all->__sizeObservation; index++) {
        const struct data__Observation *it = &all->Observation[index];
        const struct data__AuditInfo *audit = it->AuditInfo;
        const struct data__DeviceInformation *device = audit->DeviceInformation;
        const struct data__ObservationItem *item = it->ObservationItems->ObservationItem;
        const char *texts[] = {it->ApplicationId,    it->TypeId,           it->Id,
                               it->Version,          it->Notes,            audit->CreatedBy,
                               audit->LastUpdatedBy, audit->PerformerType, audit->SourceSystem,
                               audit->IdInSourceSystem, device->SerialNumber, device->Manufacturer,
                               device->Model,        item->TypeId,         item->Unit};
        for (size_t column = 0; column < sizeof texts / sizeof *texts; column++) {
            fprintf(file, "%s|", texts[column]);
        }
        fprintf(file, "%lld|%lld|%lld|%d|%d|%.3f\n", milliseconds(it->EffectiveDateTime), milliseconds(audit->Created),
                milliseconds(audit->LastUpdated), *it->Private, *item->ValueType == data__ItemValueType__Number,
                *item->NumberValue);
    }
    fclose(file);
}

int main(int count, char **arguments) {
    require(count == 3, "run without the numbers of runs");
    const int warm_up = atoi(arguments[1]), timed = atoi(arguments[2]);
    struct soap *reading = soap_new1(MODE), *writing = soap_new1(MODE);
    char *reply = read_reply();
    Page page;
    for (int run = -warm_up; run < timed; run++) {
        const double start = now_ms();
        decode(reading, reply, &page);
        soap_end(reading);
        if (run >= 0) printf("%f ", now_ms() - start);
    }
    puts("");
    decode(reading, reply, &page);
    for (int run = -warm_up; run < timed; run++) {
        const double start = now_ms();
        encode(writing, &page);
        soap_end(writing);
        if (run >= 0) printf("%f ", now_ms() - start);
    }
    puts("");
    write_values(&page);
    FILE *file = fopen("encoded.xml", "w");
    require(file && fputs(encode(writing, &page), file) >= 0 && !fclose(file), "write encoded.xml");
    free(reply);
    return 0;
}
