use std::error::Error;

use wsdl_security::{Security, UsernameToken};

use crate::contract::device_client::BlockingClient;
use crate::contract::ver10::DateTime;

pub fn run(url: &str, user: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let security = Security::new().username_token(UsernameToken::digest(user, password));
    let client = BlockingClient::builder(url).interceptor(security).build()?;
    let device = client.get_device_information(Default::default())?;
    println!("{} {}", device.manufacturer, device.model);
    let reply = client.get_system_date_and_time(Default::default())?;
    let clock = reply.system_date_and_time;
    let DateTime { date, time, .. } = clock.utc_date_time.ok_or("no clock")?;
    print!("{}-{:02}-{:02} ", date.year, date.month, date.day);
    println!("{:02}:{:02}:{:02}", time.hour, time.minute, time.second);
    Ok(())
}
