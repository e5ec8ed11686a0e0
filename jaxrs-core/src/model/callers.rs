use std::fmt;

use super::Access;

/// Who may call a route, according to the access rules and the required `#[principal]` arguments of
/// its method and its locators.
///
/// It prints as `anyone`, `authenticated`, `nobody`, or a combination of roles such as
/// `"staff" and ("admin" or "owner")`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Callers {
    is_nobody: bool,
    needs_authentication: bool,
    roles: Vec<&'static [&'static str]>,
}

impl Callers {
    /// The callers who pass all of `rules`. If `needs_principal`, they must also be authenticated.
    pub(super) fn passing(rules: impl Iterator<Item = Access>, needs_principal: bool) -> Self {
        let (mut is_nobody, mut roles) = (false, Vec::new());
        for rule in rules {
            match rule {
                Access::DenyAll | Access::Roles([]) => is_nobody = true,
                Access::Roles(any_of) if !roles.contains(&any_of) => roles.push(any_of),
                _ => {}
            }
        }
        roles.retain(|_| !is_nobody);
        Self {
            is_nobody,
            needs_authentication: !is_nobody && (needs_principal || !roles.is_empty()),
            roles,
        }
    }

    /// Whether an anonymous caller is let through. A filter or the method may still refuse.
    pub fn is_anyone(&self) -> bool {
        !self.is_nobody && !self.needs_authentication
    }

    /// Whether the caller must be authenticated, because the route needs a role or a
    /// `#[principal]`.
    pub fn needs_authentication(&self) -> bool {
        self.needs_authentication
    }

    /// Whether every caller is refused.
    pub fn is_nobody(&self) -> bool {
        self.is_nobody
    }

    /// The required roles, as one list for each rule on the route, outermost first. A caller needs
    /// at least one role from every list.
    ///
    /// The result is empty if the route is open to anyone, to nobody, or to every authenticated
    /// caller.
    pub fn roles(&self) -> &[&'static [&'static str]] {
        &self.roles
    }
}

impl fmt::Display for Callers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let any_of = |roles: &&[&str]| {
            let mut roles: Vec<String> = roles.iter().map(|role| format!("{role:?}")).collect();
            roles.sort();
            match roles.len() > 1 && self.roles.len() > 1 {
                true => format!("({})", roles.join(" or ")),
                false => roles.join(" or "),
            }
        };
        let needs: Vec<String> = self.roles.iter().map(any_of).collect();
        match needs.is_empty() {
            true if self.is_nobody => f.write_str("nobody"),
            true if self.needs_authentication => f.write_str("authenticated"),
            true => f.write_str("anyone"),
            false => f.write_str(&needs.join(" and ")),
        }
    }
}
