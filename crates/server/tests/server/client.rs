//! An HTTP client that sends exactly what it is told, and can hang up at any moment.

use serde_json::Value;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

pub(crate) const TOKEN: &str = "open-sesame";

#[derive(Clone)]
pub(crate) struct Request {
    address: SocketAddr,
    line: String,
    headers: Vec<(String, String)>,
    body: Vec<u8>,
}

#[derive(Debug)]
pub(crate) struct Response {
    pub(crate) status: u16,
    headers: Vec<(String, String)>,
    pub(crate) body: Vec<u8>,
    /// False if a body in chunks lacks its last.
    pub(crate) is_whole: bool,
}

pub(crate) fn form(pairs: &[(&str, &str)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

impl Request {
    pub(crate) fn new(address: SocketAddr, method: &str, target: &str) -> Self {
        let line = format!("{method} {target} HTTP/1.1\r\n");
        let request = Self { address, line, headers: Vec::new(), body: Vec::new() };
        request.header("host", &address.to_string()).header("connection", "close")
    }

    pub(crate) fn header(mut self, name: &str, value: &str) -> Self {
        self.headers.retain(|(own, _)| own != name);
        self.headers.push((name.into(), value.into()));
        self
    }

    pub(crate) fn authorized(self) -> Self {
        self.header("authorization", &format!("Bearer {TOKEN}"))
    }

    pub(crate) fn bytes(mut self, body: impl Into<Vec<u8>>) -> Self {
        self.body = body.into();
        let length = self.body.len().to_string();
        self.header("content-length", &length)
    }

    pub(crate) fn body(self, media_type: &str, body: impl Into<Vec<u8>>) -> Self {
        self.header("content-type", media_type).bytes(body)
    }

    /// Sends the request, and leaves the reply unread.
    pub(crate) fn open(self) -> TcpStream {
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        let headers = self.headers.iter().map(|(name, value)| format!("{name}: {value}\r\n"));
        let head = format!("{}{}\r\n", self.line, headers.collect::<String>());
        stream.write_all(&[head.as_bytes(), &self.body].concat()).unwrap();
        stream
    }

    pub(crate) fn send(self) -> Response {
        Response::read(self.open())
    }
}

impl Response {
    pub(crate) fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        let read = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|gap| gap == b"\r\n\r\n");
        let end = end.unwrap_or_else(|| panic!("no reply: {read:?}"));
        let head = str::from_utf8(&bytes[..end]).unwrap();
        let headers = head.lines().skip(1).map(|line| line.split_once(": ").unwrap());
        let headers = headers.map(|(name, value)| (name.to_lowercase(), value.into())).collect();
        let (status, body) = (head[9..12].parse().unwrap(), bytes[end + 4..].to_vec());
        let mut response = Self { status, headers, body, is_whole: true };
        if response.header("transfer-encoding") == Some("chunked") {
            (response.body, response.is_whole) = join_chunks(&response.body);
        }
        response
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }

    pub(crate) fn version(&self) -> u64 {
        self.header("pathloom-store-version").unwrap().parse().unwrap()
    }

    /// The JSON of a success.
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        assert!(matches!(self.status, 200 | 201), "{}: {}", self.status, self.text());
        serde_json::from_slice(&self.body).unwrap()
    }

    /// Checks that this is an error in JSON, with this status, whose message has `words`.
    #[track_caller]
    pub(crate) fn fails(&self, status: u16, words: &str) {
        assert_eq!(self.status, status, "{}", self.text());
        assert_eq!(self.header("content-type"), Some("application/json"));
        let error = &serde_json::from_slice::<Value>(&self.body).unwrap()["error"];
        assert!(error["kind"].is_string(), "{error}");
        assert!(error["message"].as_str().unwrap().contains(words), "{error}");
    }
}

fn join_chunks(mut rest: &[u8]) -> (Vec<u8>, bool) {
    let mut body = Vec::new();
    while let Some(end) = rest.windows(2).position(|gap| gap == b"\r\n") {
        let size = usize::from_str_radix(str::from_utf8(&rest[..end]).unwrap(), 16).unwrap();
        if size == 0 {
            return (body, true);
        }
        let Some((chunk, after)) = rest[end + 2..].split_at_checked(size + 2) else { break };
        body.extend_from_slice(&chunk[..size]);
        rest = after;
    }
    (body, false)
}
