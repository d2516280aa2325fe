//! Tests that run once for each instruction set.
//!
//! Rust's test runner cannot skip a test that has started. So the sets that the building machine
//! lacks are marked as ignored, and a report never says that they passed.

/// Makes a module of tests, one for each instruction set, from each named `fn(Isa)`.
#[macro_export]
macro_rules! test_each_isa {
    ($($name:ident),* $(,)?) => {$(
        mod $name {
            #[test]
            fn portable() {
                super::$name($crate::Isa::Portable);
            }
            $crate::test_avx2!($name);
            $crate::test_avx512!($name);
        }
    )*};
}

#[doc(hidden)]
#[macro_export]
macro_rules! test_one_isa {
    ($name:ident, $isa:ident $(, $ignore:meta)?) => {
        #[test]
        $(#[$ignore])?
        fn $isa() {
            let isa = $crate::Isa::available().find(|isa| isa.name() == stringify!($isa));
            super::$name(isa.expect("this machine has the instruction set"));
        }
    };
}

#[doc(hidden)]
#[macro_export]
#[cfg(host_has_avx2)]
macro_rules! test_avx2 {
    ($name:ident) => {
        $crate::test_one_isa!($name, avx2);
    };
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(host_has_avx2))]
macro_rules! test_avx2 {
    ($name:ident) => {
        $crate::test_one_isa!($name, avx2, ignore = "this machine lacks AVX2");
    };
}

#[doc(hidden)]
#[macro_export]
#[cfg(host_has_avx512)]
macro_rules! test_avx512 {
    ($name:ident) => {
        $crate::test_one_isa!($name, avx512);
    };
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(host_has_avx512))]
macro_rules! test_avx512 {
    ($name:ident) => {
        $crate::test_one_isa!($name, avx512, ignore = "this machine lacks AVX-512");
    };
}
