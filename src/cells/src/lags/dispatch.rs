//! Picks the vectors and the kernel of a layout.

#[cfg(target_arch = "x86_64")]
use gpe_exec::Isa;

use super::direct::Direct;
use super::kernel::{BlockCounter, BlockKernel};
use super::lane_per_window::{LanePerWindow, SeparateWindows};
use super::layout::{Kernel, LagLayout, Mode};
use super::one_anchor::OneAnchor;
use super::paired::Paired;
use super::sliding::{SlidingWindows, TapeCounter};
use super::two_anchors::TwoAnchors;
use super::uneven::{UnevenCounter, UnevenWindows};
use crate::vector::portable::Portable;
#[cfg(target_arch = "x86_64")]
use crate::vector::x86::Avx2;

/// A new `$counter` for a layout of this `$mode`.
macro_rules! make {
    ($layout:ident, $mode:ident, $counter:ident) => {{
        assert_eq!($layout.schedule.mode, Mode::$mode);
        match ($layout.isa, $layout.entry_bytes) {
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2(simd), 1) => make!($layout, $counter<Avx2<u16>>, simd, kernel_of_bytes),
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2(simd), _) => make!($layout, $counter<Avx2<u32>>, simd, kernel_of_sums),
            (_, 1) => make!($layout, $counter<Portable<u16>>, (), kernel_of_bytes),
            (_, _) => make!($layout, $counter<Portable<u32>>, (), kernel_of_sums),
        }
    }};
    ($layout:ident, $counter:ty, $simd:expr, $kernel:ident) => {{
        let kernel = BlockCounter::new($layout.schedule.order, $layout.$kernel($simd));
        Box::new(<$counter>::new($simd, $layout, kernel))
    }};
}

impl LagLayout {
    /// A new counter, for [`Mode::Sliding`].
    pub fn counter(self) -> Box<dyn TapeCounter> {
        make!(self, Sliding, SlidingWindows)
    }

    /// A new counter, for [`Mode::Uneven`].
    pub fn uneven_counter(self) -> Box<dyn UnevenCounter> {
        make!(self, Uneven, UnevenWindows)
    }

    /// A new counter, for [`Mode::LanePerWindow`].
    pub fn lane_per_window(self) -> Box<dyn LanePerWindow> {
        make!(self, LanePerWindow, SeparateWindows)
    }

    fn kernel_of_bytes<V: Paired<Lane = u16>>(self, simd: V::Simd) -> Box<dyn BlockKernel<V>> {
        let lags = self.schedule.span - 1;
        match (self.kernel, self.schedule.order) {
            (Kernel::Sums, 5) => Box::new(TwoAnchors::<V, 5>::new(simd, lags, false)),
            (Kernel::Sums, _) => self.kernel_of_sums(simd),
            (Kernel::Direct, 5) => Box::new(Direct::<V, 5>::new(simd, lags)),
            (Kernel::Direct, 6) => Box::new(Direct::<V, 6>::new(simd, lags)),
            (Kernel::Direct, _) => Box::new(Direct::<V, 7>::new(simd, lags)),
        }
    }

    /// The orders that have entries of either size.
    fn kernel_of_sums<V: Paired>(self, simd: V::Simd) -> Box<dyn BlockKernel<V>> {
        match self.schedule.order {
            2 => Box::new(OneAnchor::<V, 2>(simd)),
            3 => Box::new(OneAnchor::<V, 3>(simd)),
            4 => Box::new(OneAnchor::<V, 4>(simd)),
            _ => Box::new(TwoAnchors::<V, 6>::new(
                simd,
                self.schedule.span - 1,
                self.has_long_moves(),
            )),
        }
    }
}
