//! The ticket tracker behind the production workloads. Every contender calls this same store.

use std::{collections::HashMap, sync::Arc};

use serde::{Deserialize, Serialize};

/// The role that a caller needs for a project's tickets.
pub const MEMBER: &str = "member";

pub(crate) const TOKEN: &str = "kq3Zb8Xw1TnV5rLc9YhD2mFs7GjP4uEa6NoR0iBtWxC";

#[derive(Clone)]
pub struct User {
    pub name: String,
    pub role: String,
}

#[derive(Clone, Copy)]
pub struct ProjectId(u32);

#[derive(Deserialize)]
pub struct TicketQuery {
    pub expand: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct NewTicket {
    title: String,
    description: String,
    assignee: Option<String>,
    priority: u8,
    labels: Vec<String>,
    comments: Vec<Comment>,
}

#[derive(Clone, Serialize)]
pub struct Ticket {
    pub id: u64,
    pub version: u32,
    open: bool,
    title: String,
    description: String,
    assignee: Option<String>,
    priority: u8,
    labels: Vec<String>,
    comments: Vec<Comment>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Comment {
    author: String,
    posted: u64,
    text: String,
}

/// The RFC 9457 body that jaxrs sends with a 404, for the peers to send too.
#[derive(Serialize)]
pub struct NotFound {
    status: u16,
    detail: String,
    title: &'static str,
}

impl NotFound {
    pub const MEDIA_TYPE: &str = "application/problem+json";

    pub fn at(path: &str) -> Self {
        Self {
            status: 404,
            detail: format!("no resource matches the path {path}"),
            title: "Not Found",
        }
    }
}

/// A stand-in for a database. Its calls are async and return owned values, but they never wait.
pub struct Store {
    sessions: HashMap<&'static str, User>,
    projects: Vec<(&'static str, &'static str)>,
    tickets: Vec<(ProjectId, Ticket)>,
}

impl Store {
    pub fn sample() -> Arc<Self> {
        let user = User {
            name: "user-17".into(),
            role: MEMBER.into(),
        };
        Arc::new(Self {
            sessions: HashMap::from([(TOKEN, user)]),
            projects: vec![("acme", "storefront")],
            tickets: vec![(ProjectId(0), NewTicket::sample().numbered(42))],
        })
    }

    pub async fn user(&self, token: &str) -> Option<User> {
        self.sessions.get(token).cloned()
    }

    pub async fn project(&self, org: &str, name: &str) -> Option<ProjectId> {
        let mut projects = (0..).zip(&self.projects);
        let (id, _) = projects.find(|(_, project)| **project == (org, name))?;
        Some(ProjectId(id))
    }

    /// The ticket has its comments only if `expand` asks for them.
    pub async fn ticket(
        &self,
        project: ProjectId,
        id: u64,
        expand: Option<&str>,
    ) -> Option<Ticket> {
        let mut tickets = self.tickets.iter();
        let (_, ticket) = tickets.find(|(owner, each)| owner.0 == project.0 && each.id == id)?;
        let mut ticket = ticket.clone();
        if expand != Some("comments") {
            ticket.comments.clear();
        }
        Some(ticket)
    }

    /// Keeps nothing, so that every request gets the same answer.
    pub async fn create(&self, _: ProjectId, new: NewTicket) -> Ticket {
        new.numbered(43)
    }
}

impl NewTicket {
    /// About 1 KB as JSON.
    pub(crate) fn sample() -> Self {
        let comment = |author: &str, posted, text: &str| Comment {
            author: author.into(),
            posted,
            text: text.into(),
        };
        Self {
            title: "Checkout forgets the coupon after the address is changed".into(),
            description: "Put two items in the cart, apply a coupon and go to checkout. Then \
                choose \"Ship to another address\" and save the form.\nThe summary shows the full \
                price again, although the coupon still appears in the cart. It happens on the \
                desktop site and on phones, and only for customers who are signed in."
                .into(),
            assignee: Some("user-23".into()),
            priority: 2,
            labels: ["bug", "checkout", "regression"].map(Into::into).into(),
            comments: vec![
                comment(
                    "user-17",
                    1_767_261_600,
                    "I can reproduce this on staging. The totals are computed again when the \
                    region changes, and the discount is not passed along.",
                ),
                comment(
                    "user-23",
                    1_767_268_800,
                    "It began with last week's release. I have a fix that keeps the discount on \
                    the order, and am adding a test for it.",
                ),
                comment(
                    "user-31",
                    1_767_276_000,
                    "Support has had eleven reports so far. Please say when it is live, so that \
                    we can refund the difference.",
                ),
            ],
        }
    }

    pub(crate) fn numbered(self, id: u64) -> Ticket {
        Ticket {
            id,
            version: 1,
            open: true,
            title: self.title,
            description: self.description,
            assignee: self.assignee,
            priority: self.priority,
            labels: self.labels,
            comments: self.comments,
        }
    }
}
