//! What the tests share. The Rust in the manual is compiled and run from here.

pub mod cases;
pub mod laws;
pub mod model;
pub mod paths;
pub mod random;
pub mod sandbox;

macro_rules! manual {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

manual! {
    readme: "README.md",
    api: "docs/api.md",
    derive: "docs/derive.md",
    editors: "docs/editors.md",
    flex: "docs/from-flex.md",
    logos: "docs/from-logos.md",
    recipes: "docs/recipes.md",
}
