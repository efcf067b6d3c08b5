use std::error::Error;

use crate::contract::rate::*;
use crate::contract::rate_port_type::BlockingClient;

pub fn run(url: &str, key: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let party = |zip: &str| Party {
        address: Some(Address {
            postal_code: Some(zip.into()),
            country_code: Some("US".into()),
            ..Default::default()
        }),
        ..Default::default()
    };
    let weight = Weight {
        units: Some(WeightUnits::Lb),
        value: Some(2.into()),
        ..Default::default()
    };
    let package = RequestedPackageLineItem {
        weight: Some(weight),
        ..Default::default()
    };
    let shipment = RequestedShipment {
        shipper: Some(party("38017")),
        recipient: Some(party("10001")),
        requested_package_line_items: vec![package],
        ..Default::default()
    };
    let mut request = RateRequest::default();
    request.web_authentication_detail.user_credential.key = key.into();
    request.web_authentication_detail.user_credential.password = password.into();
    request.client_detail.account_number = "510087".into();
    request.client_detail.meter_number = "1187".into();
    request.requested_shipment = Some(shipment.into());
    let reply = BlockingClient::new(url)?.get_rates(request)?;
    for rate in reply.rate_reply_details {
        let service = rate.service_type.unwrap_or_default();
        for detail in rate.rated_shipment_details {
            let total = detail.shipment_rate_detail.ok_or("no rate")?;
            let charge = total.total_net_charge.ok_or("no charge")?;
            println!("{service}: {}", charge.amount.ok_or("no amount")?);
        }
    }
    Ok(())
}
