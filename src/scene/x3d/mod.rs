use super::assets::Assets;
use super::description::Description;
use crate::files::Problem;
pub(super) fn import(path: &std::path::Path, _: bool, _: &mut Assets) -> Result<Description, Problem> {
    Err(Problem::new(path, "x"))
}
