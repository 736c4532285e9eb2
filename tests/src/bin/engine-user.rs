//! Another process that uses a folder's engine: prints the engine's pid, then waits for its input
//! to end.

use std::io::Read;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), tenon_clickhouse::Error> {
    tenon_clickhouse::embedded::host_if_asked();
    let engine = tenon_clickhouse::Engine::start(std::env::args_os().nth(1).unwrap()).await?;
    println!("{}", engine.endpoint().await?.pid);
    std::io::stdin().read_to_end(&mut Vec::new()).unwrap();
    Ok(())
}
