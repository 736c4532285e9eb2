//! Two engines on loopback that form a cluster of two shards.

use std::fs;
use std::net::Ipv4Addr;

use tempfile::TempDir;
use tenon_clickhouse::Engine;
use tokio::net::TcpSocket;

use crate::database::Database;
use crate::engine::{Account, start};

/// The cluster `pair`. Its engines stop when the process does.
pub struct Cluster {
    engines: Vec<Engine>,
    _folders: Vec<TempDir>,
}

impl Cluster {
    pub async fn start() -> Cluster {
        let reserved = [(); 2].map(|()| reserve_port());
        let ports = reserved.each_ref().map(|socket| socket.local_addr().unwrap().port());
        let folders = Vec::from(ports.map(|_| tempfile::tempdir().unwrap()));
        let shards = ports.map(|port| {
            format!("<shard><replica><host>127.0.0.1</host><port>{port}</port></replica></shard>")
        });
        // With a shared secret a query runs on each shard as the user who sent it.
        let secret = folders[0].path().file_name().unwrap().display().to_string();
        let mut engines = Vec::new();
        for (folder, port) in folders.iter().zip(ports) {
            let config = format!(
                "<clickhouse><tcp_port>{port}</tcp_port><remote_servers><pair>
                 <secret>{secret}</secret>{}</pair></remote_servers></clickhouse>",
                shards.concat()
            );
            fs::create_dir(folder.path().join("config.d")).unwrap();
            fs::write(folder.path().join("config.d/cluster.xml"), config).unwrap();
            let engine = start(folder.path()).await;
            let connection = Account::Full.connect_to(&engine, "default").await;
            connection.execute("SYSTEM START LISTEN TCP").await.unwrap();
            engines.push(engine);
        }
        Cluster { engines, _folders: folders }
    }

    pub fn first(&self) -> &Engine {
        &self.engines[0]
    }

    /// A database of one name on each shard, with `setup` run on both.
    pub async fn database(&self, setup: &str) -> [Database; 2] {
        let name = Database::fresh_name();
        let first = Database::on_engine(&self.engines[0], name.clone(), setup).await;
        [first, Database::on_engine(&self.engines[1], name, setup).await]
    }
}

/// Keeps a port from being handed out, while an engine that asks for it by number can still listen.
fn reserve_port() -> TcpSocket {
    let socket = TcpSocket::new_v4().unwrap();
    socket.set_reuseaddr(true).unwrap();
    socket.bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
    socket
}
