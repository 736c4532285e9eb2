//! A go-between that can change or hold back a server's answers.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;

/// Passes each request on to the server at `url`, and gives its own URL. `answer` gets the request's
/// body and the whole response, once the server has finished.
pub(crate) fn relay(
    url: &str,
    answer: impl Fn(&str, Vec<u8>) -> Vec<u8> + Send + Sync + 'static,
) -> String {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let own = format!("http://{}", listener.local_addr().unwrap());
    let (server, answer) = (url.trim_start_matches("http://").to_owned(), Arc::new(answer));
    thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let (server, answer) = (server.clone(), answer.clone());
            thread::spawn(move || {
                let (head, body) = read_request(&client)?;
                let mut upstream = TcpStream::connect(server).ok()?;
                // The older protocol has no chunks, and ends a response by hanging up.
                write!(upstream, "{}{body}", head.replacen("HTTP/1.1", "HTTP/1.0", 1)).ok()?;
                let mut response = Vec::new();
                upstream.read_to_end(&mut response).ok()?;
                client.write_all(&answer(&body, response)).ok()
            });
        }
    });
    own
}

fn read_request(client: &TcpStream) -> Option<(String, String)> {
    let (mut reader, mut head, mut body) = (BufReader::new(client), String::new(), String::new());
    while !head.ends_with("\r\n\r\n") {
        reader.read_line(&mut head).ok().filter(|length| *length > 0)?;
    }
    let length = head
        .lines()
        .find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    reader.take(length?).read_to_string(&mut body).ok()?;
    Some((head, body))
}
