//! The look-ups, with their pages, order and filters.

use serde_json::{Value, json};

use super::{create, get, ok, post, refusal, send};
use crate::support::App;
use crate::support::sample::*;

fn names(answer: &Value) -> String {
    let items = answer.get("results").unwrap_or(answer).as_array().unwrap();
    let name = |item: &Value| {
        let names = [
            &item["name"],
            &item["loginName"],
            &item["generalInfo"]["hostName"],
        ];
        names
            .into_iter()
            .find_map(Value::as_str)
            .unwrap()
            .to_owned()
    };
    Vec::from_iter(items.iter().map(name)).join(", ")
}

#[tokio::test]
async fn each_look_up_lists_what_matches_under_its_tenant() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for name in ["Night shift", "Night", "C++ Team: East"] {
        create(&admin, LAB, json!({"name": name})).await;
    }
    let retire = format!(
        r#"mutation {{ updateUser(id: "{DISPATCHER}", input: {{active: false}}) {{ id }} }}"#
    );
    admin.ask(&retire).await.id();
    let table = "
        /msp_6/roles/search? -> Partner Administrator
        /client_8/roles/search?queryString=name:%2B+Team:+East -> C++ Team: East
        /client_8/roles/search?queryString=name:%2B+Team:+East+scope:CLIENT -> C++ Team: East
        /client_8/roles/search?queryString=name:NIGHT -> Night, Night shift
        /client_8/roles/search?queryString=name%3ANight+shift -> Night shift
        /client_8/roles/search?queryString=name:night+name:shift -> Night shift
        /client_8/roles/search?queryString=name:night%2Bscope%20:%20MSP ->
        /client_8/roles/search?queryString=name:%20Team:%20East -> C++ Team: East
        /client_8/roles/search?queryString=name:C%2B%2B -> C++ Team: East
        /client_8/permissionSets/? -> Client Administrator, Customer, Full Client Permissions
        /msp_6/permissionSets?queryString=scope:MSP -> Dispatcher, Partner Administrator
        /msp_6/permissionSets?queryString=id:6 -> Customer
        /msp_6/clients/minimal? -> Example Corp, Example Lab
        /msp_6/clients/search?queryString=uniqueId:client_8%2BactiveStatus:true -> Example Lab
        /msp_6/clients/search?queryString=activeStatus:false ->
        /client_8/users/minimal? -> lab.admin, lab.operator
        /msp_6/users/search?queryString=status:inactive -> dispatcher
        /msp_6/users/search?queryString=firstName:SERV+lastName:disp -> dispatcher
        /msp_6/users/search?queryString=loginName:service ->
        /msp_6/users/search?queryString=mailId:lead@ -> network.lead
        /client_8/userGroups? -> Lab escalation, Lab staff
        /msp_6/credentialSets? -> Corp SSH, Lab jump host, Lab SSH
        /client_9/credentialSets//minimal? -> Corp SSH
        /client_9/resources/search?includeStatus=true -> corp-router-1, corp-server-1
        /msp_6/resources/search?queryString=hostName:server+type:DEVICE -> corp-server-1, lab-server-1
        /msp_6/resources/search?queryString=ipAddress:192.0.2.3 -> lab-server-1
        /client_8/deviceGroups/minimal?pageSize=2&pageNo=2 -> Lab Windows servers";
    for line in table.trim().lines() {
        let (path, expected) = line.split_once("->").unwrap();
        let path = format!("{}&sortName=name&isDescendingOrder=false", path.trim());
        assert_eq!(
            names(&ok(get(&admin, &path).await)),
            expected.trim(),
            "{path}"
        );
    }
    let client = ok(get(&admin, "/msp_6/clients/client_8").await);
    assert_eq!(
        client,
        json!({"uniqueId": LAB, "name": "Example Lab", "activated": true})
    );
}

#[tokio::test]
async fn pages_count_from_one_and_start_at_the_highest_id() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let page = async |query: &str| {
        let mut page = ok(get(&admin, &format!("/msp_6/permissionSets?{query}")).await);
        let ids = page["results"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["id"].clone());
        page["results"] = ids.collect();
        page
    };
    let whole = json!({
        "results": [20, 14, 13, 11, 6], "totalResults": 5, "orderBy": "id", "pageNo": 1,
        "pageSize": 100, "totalPages": 1, "nextPage": false, "previousPageNo": 0,
        "descendingOrder": true, "restricted": false,
    });
    assert_eq!(page("").await, whole);
    let middle = json!({
        "results": [13, 14], "totalResults": 5, "orderBy": "id", "pageNo": 2,
        "pageSize": 2, "totalPages": 3, "nextPage": true, "nextPageNo": 3, "previousPageNo": 1,
        "descendingOrder": false, "restricted": false,
    });
    assert_eq!(
        page("pageNo=1&pageSize=2&isDescendingOrder=False&pageNo=2").await,
        middle
    );
    let beyond = page("pageNo=2147483647&pageSize=1000").await;
    assert_eq!(
        (&beyond["results"], &beyond["totalResults"]),
        (&json!([]), &json!(5))
    );
}

#[tokio::test]
async fn a_parameter_that_is_not_understood_is_an_error() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let many = format!("queryString={}", ["name:a"; 30].join("+"));
    for query in [
        "queryString=colour:red",
        "queryString=name",
        "queryString=name:",
        "queryString=scope:ALL",
        &many,
        "name=a",
        "pageNo=0",
        "pageNo=x",
        "pageSize=0",
        "sortName=colour",
        "isDescendingOrder=1",
    ] {
        let answer = get(&admin, &format!("/msp_6/roles/search?{query}")).await;
        let (name, _) = query.split_once('=').unwrap();
        assert_eq!(
            refusal(answer),
            format!("422 BAD_USER_INPUT {name} INVALID"),
            "{query}"
        );
    }
    let answer = get(&admin, "/msp_6/roles/search?pageSize=1001").await;
    assert_eq!(refusal(answer), "422 LIMIT_EXCEEDED pageSize TOO_LARGE");
}

#[tokio::test]
async fn a_bare_list_is_never_cut_short_in_silence() {
    let app = App::empty().await;
    let mut directory = directory();
    let groups =
        (0..10_000).map(|n| json!({"id": format!("g{n}"), "clientUniqueId": CORP, "name": "G"}));
    let stored = directory["deviceGroups"].as_array_mut().unwrap();
    stored.extend(groups.skip(1));
    app.import(&directory).await.unwrap();
    let admin = app.admin().await;
    let full = ok(get(&admin, "/client_9/deviceGroups/minimal").await);
    assert_eq!(full.as_array().unwrap().len(), 10_000);
    let more = get(&admin, "/msp_6/deviceGroups/minimal").await;
    assert_eq!(refusal(more), "422 LIMIT_EXCEEDED");
}

#[tokio::test]
async fn a_resource_has_its_host_name_and_first_address_at_the_top() {
    let app = App::sample().await;
    let info = json!({"hostName": "two-ports", "ipAddresses": "192.0.2.1, 192.0.2.2"});
    let devices = json!([{"id": "x1", "clientUniqueId": LAB, "generalInfo": info}, {"id": "x2", "clientUniqueId": LAB}]);
    app.import(&json!({"partner": {"id": PARTNER}, "devices": devices}))
        .await
        .unwrap();
    let admin = app.admin().await;
    for (id, expected) in [
        ("x1", json!(["two-ports", "two-ports", "192.0.2.1"])),
        ("x2", json!(["x2", null, null])),
    ] {
        let page = ok(get(
            &admin,
            &format!("/{LAB}/resources/search?queryString=id:{id}"),
        )
        .await);
        assert_eq!(
            json!(["name", "hostName", "ipAddress"].map(|it| &page["results"][0][it])),
            expected
        );
    }
}

#[tokio::test]
async fn an_id_that_is_also_a_routes_name_can_be_read_updated_and_deleted() {
    let app = App::sample().await;
    let users = json!([{"id": "minimal", "tenantId": LAB, "loginName": "least"}]);
    app.import(&json!({"partner": {"id": PARTNER}, "users": users}))
        .await
        .unwrap();
    let admin = app.admin().await;
    assert_eq!(
        ok(get(&admin, "/client_8/users/%6Dinimal").await)["loginName"],
        "least"
    );

    admin
        .create_role(LAB, json!({"uniqueId": "search", "name": "Old"}))
        .await
        .id();
    ok(post(&admin, "/client_8/roles/search", json!({"name": "New"})).await);
    assert_eq!(
        ok(get(&admin, "/client_8/roles/%73earch").await)["name"],
        "New"
    );
    assert_eq!(
        names(&ok(get(&admin, "/client_8/roles/search").await)),
        "New"
    );
    let delete = || send(&admin, "DELETE /client_8/roles/search", Value::Null);
    ok(delete().await);
    assert_eq!(delete().await.status, 404);
    assert_eq!(
        post(&admin, "/client_8/users/search", json!({}))
            .await
            .status,
        405
    );
}
