use std::error::Error;

use crate::contract::rate::*;
use crate::contract::rate_port_type::BlockingClient;

pub fn run(url: &str, key: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let address = |zip| Address::new().with_postal_code(zip).with_country_code("US");
    let weight = Weight::new().with_units(WeightUnits::Lb).with_value(2);
    let shipment = RequestedShipment::new()
        .with_shipper(Party::new().with_address(address("38017")))
        .with_recipient(Party::new().with_address(address("10001")))
        .with_requested_package_line_items([RequestedPackageLineItem::new().with_weight(weight)]);
    let login = WebAuthenticationDetail::new(WebAuthenticationCredential::new(key, password));
    let request = RateRequest::new(login, ClientDetail::new("510087", "1187"), VersionId::new())
        .with_requested_shipment(shipment);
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
