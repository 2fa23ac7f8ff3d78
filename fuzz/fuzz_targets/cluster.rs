//! What a cluster's readers decode: checksummed blocks, and the entries of the log of edits.
#![no_main]

use pathloom_cluster::{decode_changes, encode_changes, seal, unseal};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(changes) = decode_changes(bytes) {
        let encoded = encode_changes(&changes);
        assert!(encoded.len() <= bytes.len());
        assert_eq!(decode_changes(&encoded), Some(changes));
    }
    if let Some(content) = unseal("key", bytes.to_vec()) {
        assert_eq!(seal("key", &content), bytes);
    }
    let mut block = seal("key", bytes);
    assert_eq!(unseal("key", block.clone()).as_deref(), Some(bytes));
    assert_eq!(unseal("other key", block.clone()), None);
    if let [place, change @ 1..=u8::MAX, ..] = *bytes {
        let at = usize::from(place) % block.len();
        block[at] ^= change;
        assert_eq!(unseal("key", block), None);
    }
});
