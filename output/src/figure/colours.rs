use std::str::FromStr;

/// A colour map, from its name in Matplotlib. The ending `_r` reverses it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Colours {
    name: &'static str,
    is_reversed: bool,
}

impl Colours {
    const NAMES: [&str; 8] =
        ["viridis", "magma", "inferno", "plasma", "cividis", "gray", "coolwarm", "RdBu"];

    /// From white to black.
    pub const SCHLIEREN: Self = Self { name: "gray", is_reversed: true };

    pub(super) fn name(self) -> String {
        format!("{}{}", self.name, if self.is_reversed { "_r" } else { "" })
    }
}

impl FromStr for Colours {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = text.strip_suffix("_r").unwrap_or(text);
        let name = Self::NAMES.into_iter().find(|name| name.eq_ignore_ascii_case(plain));
        let refusal = || {
            format!("the colour maps are {}, and each with `_r` reversed", Self::NAMES.join(", "))
        };
        Ok(Self { name: name.ok_or_else(refusal)?, is_reversed: plain != text })
    }
}
