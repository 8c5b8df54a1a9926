//! Who may view and change what, told as scripts over one small directory. Start with `world.rs`.

mod audit;
mod audit_history;
mod audit_visibility;
mod cascade;
mod checks;
mod daily_work;
mod deletions;
mod directory;
mod escalation;
mod hidden;
mod keys;
mod lists;
mod lockout;
mod open_ended;
mod preview;
mod refusals;
mod restricted;
mod root_fields;
mod routes;
mod scim;
mod table;
mod temporary;
mod viewer_can;
mod ways_back;
mod world;
