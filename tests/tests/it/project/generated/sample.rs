//! The sample's queries, which take a tenant.

#[rustfmt::skip]
#[allow(dead_code, unreachable_pub)]
#[path = "sample.generated.rs"]
mod code;

use serde_json::{Value as Json, json};
use tenon_project::{GenerateOptions, Language, Project};

use self::code::*;
use super::Site;
use crate::project::expect_file;

/// A decimal as Tenon's JSON has it.
fn digits(decimal: impl ToString) -> String {
    decimal.to_string().trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[tokio::test]
async fn its_queries_give_one_tenant_the_rows_of_the_app() {
    let folder = tempfile::tempdir().unwrap();
    let site = Site::start(Project::init_sample(&folder).unwrap()).await;
    let options = GenerateOptions::default();
    let rust = site.database.generate(&site.project, Language::Rust, &options).await.unwrap();
    expect_file("tests/tests/it/project/generated/sample.generated.rs", &rust.code);
    assert_eq!((rust.tables, rust.queries, rust.skipped.len()), (8, 3, 0));

    let products = site.rows("top_products", json!({"tenant": 2, "top": 5})).await;
    let revenue = site.rows("revenue_by_region", json!({"tenant": 2, "country": "FR"})).await;
    let funnel = site.rows("signup_funnel", json!({"tenant": 2, "since": "2025-12-01"})).await;
    let own_units = "SELECT sum(i.quantity) FROM order_items i JOIN orders o ON o.id = i.order_id \
        JOIN products p ON p.id = i.product_id \
        WHERE o.org_id = 2 AND o.status IN ('paid', 'shipped') AND p.name = ?";

    for client in &site.clients().await {
        let params = TopProductsParams { top: Some(5), ..Default::default() };
        let rows = fetch_top_products(client, 2, &params).await.unwrap();
        let units: u64 = client.query(own_units).bind(&rows[0].product).fetch_one().await.unwrap();
        assert_eq!(rows[0].units, units);
        let rows = rows.into_iter().map(|TopProductsRow { product, category, units, revenue }| {
            json!({"product": product, "category": category, "units": units.to_string(), "revenue": digits(revenue)})
        });
        assert_eq!(rows.collect::<Json>(), products);

        let params = RevenueByRegionParams { country: Some("FR".into()), since: None };
        let rows = fetch_revenue_by_region(client, 2, &params).await.unwrap();
        let rows = rows.into_iter().map(|RevenueByRegionRow { region, month, revenue, buyers }| {
            json!({"region": region, "month": month.to_string(), "revenue": digits(revenue), "buyers": buyers.to_string()})
        });
        assert_eq!(rows.collect::<Json>(), revenue);

        let params = SignupFunnelParams { since: Some(Date(20_423)) };
        let mut cursor = stream_signup_funnel(client, 2, &params).unwrap();
        for expected in funnel.as_array().unwrap() {
            let row = cursor.next().await.unwrap().unwrap();
            let [visits, carts, sign_ups] =
                [row.visits, row.carts, row.sign_ups].map(|n| n.to_string());
            let texts = ["source", "visits", "carts", "sign_ups"]
                .map(|key| expected[key].as_str().unwrap());
            assert_eq!([row.source, visits, carts, sign_ups], texts);
            assert_eq!(Some(row.percent_signed_up), expected["percent_signed_up"].as_f64());
        }
        assert_eq!(cursor.next().await.unwrap(), None);
    }

    assert!([&products, &revenue, &funnel].iter().all(|rows| rows[1].is_object()));
    let check = format!(
        "await test.gives((c) => db.fetchTopProducts(c, 2, {{ top: 5 }}), db.topProductsRowSchema, {products});
        await test.gives((c) => db.fetchRevenueByRegion(c, 2, {{ country: 'FR' }}), db.revenueByRegionRowSchema, {revenue});
        await test.gives((c) => db.fetchSignupFunnel(c, 2, {{ since: '2025-12-01' }}), db.signupFunnelRowSchema, {funnel});
        // @ts-expect-error
        await test.fails((c) => db.fetchTopProducts(c), /`tenant` needs a value/);
        await test.fails((c) => db.fetchTopProducts(c, 65538), /outside UInt16/);\n"
    );
    site.run_typescript(options, &check).await;
}
