//! From a ROUTE between two names to the routes between the nodes that they stand for.

use super::names::Body;
use super::nodes::Expansion;
use crate::files::Problem;
use crate::import::x3d::document::graph::Route;
use crate::import::x3d::syntax::RouteSyntax;
use std::cell::Cell;

impl<'a> Expansion<'a, '_> {
    pub fn route(
        &mut self,
        route: &'a RouteSyntax<'a>,
        body: &mut Body<'a>,
    ) -> Result<(), Problem> {
        let names = &mut body.names;
        let (Some(sources), Some(targets)) = (names.ports(route.from), names.ports(route.to))
        else {
            names.early_routes.push(route);
            return Ok(());
        };
        let place = body.place(route.span);
        for (end, ports) in [(route.from, &sources), (route.to, &targets)] {
            if ports.is_empty() {
                let (node, field) = (end.node, end.field);
                let message = format!("this ROUTE is not followed: `{node}.{field}` leads nowhere");
                self.warnings.add(place, message, || None);
            }
        }
        // Through prototypes, one route may stand for many.
        self.count_always(sources.len().saturating_mul(targets.len()), place)?;
        for &from in &sources {
            self.document.routes.extend(targets.iter().map(|&to| Route {
                from,
                to,
                place,
                is_followed: Cell::new(false),
            }));
        }
        Ok(())
    }

    pub fn add_early_routes(&mut self, body: &mut Body<'a>) -> Result<(), Problem> {
        for route in std::mem::take(&mut body.names.early_routes) {
            let mut ends = [route.from.node, route.to.node].into_iter();
            match ends.find(|name| !body.names.definitions.contains_key(name)) {
                Some(name) => {
                    let message = format!("this ROUTE is not followed: no node has DEF='{name}'");
                    self.warnings.add(body.place(route.span), message, || None);
                }
                None => self.route(route, body)?,
            }
        }
        Ok(())
    }
}
