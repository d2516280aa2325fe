//! Notes which instruction sets the building machine has, for `test_each_isa!` alone.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(host_has_avx2, host_has_avx512)");
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(target_arch = "x86_64")]
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64") {
        use std::is_x86_feature_detected as has;
        if has!("avx2") && has!("fma") && has!("bmi2") {
            println!("cargo::rustc-cfg=host_has_avx2");
        }
        if has!("avx512bw") && has!("avx512cd") && has!("avx512dq") && has!("avx512vl") {
            println!("cargo::rustc-cfg=host_has_avx512");
        }
    }
}
