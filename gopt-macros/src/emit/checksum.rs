//! The checksum of a function's source, by which a saved search recognises it.
//!
//! Saves hold this number, so **the way it is computed must never change**. Comments, layout, a comma at the end of a
//! list and the name of the function do not count.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// FNV-1a over the text of the tokens.
pub fn checksum(tokens: TokenStream) -> u64 {
    let mut text = String::new();
    spell(tokens, &mut text);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |sum, byte| (sum ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

fn spell(tokens: TokenStream, text: &mut String) {
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                // The compiler may or may not wrap a macro's argument in an invisible group.
                let visible = group.delimiter() != Delimiter::None;
                text.push_str(if visible { "( " } else { "" });
                spell(group.stream(), text);
                text.push_str(if visible { ") " } else { "" });
            }
            TokenTree::Punct(punct) if punct.as_char() == ',' && tokens.peek().is_none() => {}
            other => text.extend([other.to_string().as_str(), " "]),
        }
    }
}
