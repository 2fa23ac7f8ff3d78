//! Stores and databases that belong to another user. The tests need root, or `sudo` without a
//! password.

mod faults {
    use crate::state::BINARY;
    use std::process::Command;

    /// Runs a script as root in a folder of the user `nobody`, and gives what it prints. `pathloom`
    /// is the binary, `as NAME` runs a command as a user, and `a.nt` has a triple.
    fn script(body: &str) -> String {
        let start = r#"set -e; folder=$(mktemp -d); trap 'rm -rf "$folder"' EXIT; cd "$folder"
            cp "$0" pathloom; chmod 755 . pathloom; chown nobody .; PATH=$folder:$PATH
            echo '<urn:a> <urn:b> <urn:c> .' > a.nt; chmod 644 a.nt
            as() { user=$1; shift; setpriv --reuid "$user" --regid nogroup --clear-groups "$@"; }"#;
        let shell = ["sudo", "sh", "-c", &format!("{start}\n{body}"), BINARY].map(String::from);
        let shell = &shell[usize::from(rustix::process::geteuid().is_root())..];
        let output = Command::new(&shell[0]).args(&shell[1..]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Windows locks no file that is open only for appending.
    #[test]
    #[ignore = "needs root and strace"]
    fn the_lock_file_is_opened_for_reading_too() {
        let printed = script(
            "strace -f -o calls -e trace=openat pathloom load a.nt > /dev/null; grep write.lock calls",
        );
        assert!(printed.contains("O_RDWR") && !printed.contains("O_WRONLY"), "{printed}");
    }

    #[test]
    #[ignore = "needs root and strace"]
    fn root_leaves_files_with_their_owner_and_syncs_before_it_renames() {
        let printed = script(
            "{ as nobody pathloom load a.nt; as nobody touch out.nq; pathloom edit add-node urn:d
               pathloom compact; strace -f -o calls -e trace=fsync,/^rename pathloom export -o out.nq
               as nobody pathloom load a.nt; } > /dev/null
             find pathloom-store out.nq ! -user nobody; grep -oE 'fsync|rename' calls",
        );
        assert_eq!(printed, "fsync\nrename\nfsync\n");
    }

    #[test]
    #[ignore = "needs root and strace"]
    fn a_reader_is_told_what_a_killed_writer_left_to_do() {
        let printed = script(
            "pathloom load a.nt > /dev/null; chmod -R a+rX pathloom-store
             strace -f -o calls -e inject=fdatasync:signal=KILL:when=3 pathloom edit add-node urn:d || :
             as nobody pathloom export 2>&1 || :; pathloom stats > /dev/null; as nobody pathloom export",
        );
        assert!(printed.contains("a user who may write must open it once"), "{printed}");
        assert!(printed.ends_with("<urn:a> <urn:b> <urn:c> .\n"), "{printed}");
    }

    #[test]
    #[ignore = "needs root and sqlite3"]
    fn a_closed_database_in_wal_mode_is_read_where_nothing_may_be_written() {
        let printed = script(
            "mkdir -m 755 db; sqlite3 db/shop 'PRAGMA journal_mode=WAL; CREATE TABLE t AS SELECT 1 n' > /dev/null
             chmod 644 db/shop; as nobody pathloom convert sql db/shop | grep -c '#n>.*\"1\"'; ls db",
        );
        assert_eq!(printed, "1\nshop\n");
    }
}
