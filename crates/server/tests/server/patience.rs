//! Clients that stop in the middle. The tests wait for the server's real limits.

mod faults {
    use crate::client::{Response, TOKEN};
    use crate::fixture::{ORCHARD, Server};
    use std::io::{Read, Write};
    use std::net::TcpStream;
    use std::time::Duration;

    /// Reading fails, rather than hangs, if the server keeps the connection for good.
    fn send(server: &Server, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(server.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(200))).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    }

    #[test]
    #[ignore = "takes 75 seconds"]
    fn idle_and_stalled_clients_are_dropped_and_hold_nothing_up() {
        let server = Server::start(Some(ORCHARD), |options| {
            (options.write_token, options.workers) = (Some(TOKEN.into()), 1);
            options.timeout = Duration::from_secs(600);
        });
        let idle = ["", "GET /healthz HTTP/1.1\r\nHost: loc"].map(|text| send(&server, text));
        let stalled = ["/sparql", "/store"].map(|path| {
            let kind = if path == "/store" { "text/turtle" } else { "application/sparql-query" };
            let head =
                format!("Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\nContent-Type: {kind}");
            send(&server, &format!("POST {path} HTTP/1.1\r\n{head}\r\nContent-Length: 99\r\n\r\n#"))
        });
        let endless =
            "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o . ?p ?q ?r }";
        let mut deaf = server.query(endless).open();
        deaf.read_exact(&mut [0; 12]).unwrap();
        // The one worker is free only once that reader has been given up.
        assert!(server.ask("ASK { :ada :tends :plum }"));
        for stream in stalled {
            Response::read(stream).fails(408, "nothing of the body came");
        }
        for mut stream in idle {
            stream.read_to_end(&mut Vec::new()).unwrap();
        }
    }
}
