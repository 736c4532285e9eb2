//! A load generator that does little more than count, so that the server is what is measured.

use std::time::{Duration, Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

use crate::Result;

/// One connection that asks for one path again and again.
pub(crate) struct Client {
    stream: TcpStream,
    request: Vec<u8>,
    buffer: Vec<u8>,
}

impl Client {
    pub(crate) async fn connect(address: &str, path: &str) -> Result<Self> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        let request = format!("GET {path} HTTP/1.1\r\nHost: {address}\r\n\r\n").into_bytes();
        Ok(Self { stream, request, buffer: Vec::with_capacity(64 << 10) })
    }

    /// The body of the next answer, which must be a 200 with a `Content-Length`.
    pub(crate) async fn get(&mut self) -> Result<&[u8]> {
        self.stream.write_all(&self.request).await?;
        self.buffer.clear();
        let mut body = None;
        while body.as_ref().is_none_or(|body: &std::ops::Range<usize>| self.buffer.len() < body.end)
        {
            if self.stream.read_buf(&mut self.buffer).await? == 0 {
                return Err("The server hung up.".into());
            }
            if body.is_none()
                && let Some(end) = self.buffer.windows(4).position(|bytes| bytes == b"\r\n\r\n")
            {
                body = Some(end + 4..end + 4 + content_length(&self.buffer[..end])?);
            }
        }
        Ok(&self.buffer[body.unwrap_or_default()])
    }
}

fn content_length(head: &[u8]) -> Result<usize> {
    let head = str::from_utf8(head)?;
    let mut headers = head.lines().filter_map(|line| line.split_once(": "));
    match headers.find(|(name, _)| name.eq_ignore_ascii_case("content-length")) {
        Some((_, length)) if head.starts_with("HTTP/1.1 200") => Ok(length.parse()?),
        _ => Err(format!("The server answered:\n{head}").into()),
    }
}

/// How many answers a second the server gives to `connections` clients that never pause.
pub(crate) async fn rate(
    address: &str,
    path: &str,
    connections: usize,
    time: Duration,
) -> Result<f64> {
    let mut clients = Vec::new();
    for _ in 0..connections {
        clients.push(Client::connect(address, path).await?);
    }
    let start = Instant::now();
    let work = |mut client: Client| async move {
        let mut count = 0;
        while start.elapsed() < time {
            client.get().await?;
            count += 1;
        }
        Result::Ok(count)
    };
    let tasks: JoinSet<Result<u32>> = clients.into_iter().map(work).collect();
    let counts = tokio::time::timeout(time + Duration::from_secs(30), tasks.join_all()).await?;
    let count: u32 = counts.into_iter().sum::<Result<_>>()?;
    Ok(f64::from(count) / start.elapsed().as_secs_f64())
}
