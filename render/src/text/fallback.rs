//! Chooses the few system fonts that a string needs.
//!
//! Given them all, the shaper would try each word in every font, which takes seconds for a long
//! string that none of them covers.

use cosmic_text::fontdb::{Database, FaceInfo, ID, Style};
use cosmic_text::skrifa::{FontRef, MetadataProvider};
use cosmic_text::{Fallback, FontSystem, PlatformFallback, Weight};
use unicode_script::UnicodeScript;

/// The most system fonts for one string.
const MAX_FACES: usize = 6;

/// The built-in fonts and those of `all` that best cover the rest of `string`, with the same ids.
pub(super) fn fonts_for(
    string: &str,
    weight: Weight,
    built_in: &[ID],
    all: &FontSystem,
) -> FontSystem {
    let mut missing: Vec<char> = string.chars().filter(|&c| c != '\n').collect();
    missing.sort_unstable();
    missing.dedup();
    for &id in built_in {
        strike_covered(all.db(), id, &mut missing);
    }

    let mut scripts: Vec<_> = missing.iter().map(UnicodeScript::script).collect();
    scripts.dedup();
    let preferred: Vec<&str> = scripts
        .into_iter()
        .flat_map(|script| PlatformFallback.script_fallback(script, all.locale()))
        .chain(PlatformFallback.common_fallback())
        .copied()
        .collect();
    let mut candidates: Vec<&FaceInfo> = all.db().faces().collect();
    candidates.sort_by_cached_key(|face| {
        let is_named = |name: &&str| face.families.iter().any(|(family, _)| family == name);
        let rank = preferred.iter().position(is_named).unwrap_or(usize::MAX);
        (
            rank,
            face.style != Style::Normal,
            face.weight.0.abs_diff(weight.0),
            &face.post_script_name,
        )
    });

    let ids = candidates.iter().map(|face| face.id);
    let useful = ids.filter(|&id| strike_covered(all.db(), id, &mut missing));
    let chosen: Vec<ID> = useful.take(MAX_FACES).chain(built_in.iter().copied()).collect();
    let mut faces = all.db().clone();
    for face in candidates.iter().filter(|face| !chosen.contains(&face.id)) {
        faces.remove_face(face.id);
    }
    FontSystem::new_with_locale_and_db(all.locale().to_owned(), faces)
}

/// Removes the characters that a face has, and tells whether there were any.
fn strike_covered(faces: &Database, id: ID, missing: &mut Vec<char>) -> bool {
    let before = missing.len();
    if before > 0 {
        faces.with_face_data(id, |data, index| {
            if let Ok(font) = FontRef::from_index(data, index) {
                let glyphs = font.charmap();
                missing.retain(|&c| glyphs.map(c).is_none());
            }
        });
    }
    missing.len() < before
}
