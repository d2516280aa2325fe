//! Picks the vectors and the kernel of a layout.

#[cfg(target_arch = "x86_64")]
use gpe_exec::Isa;

use super::counter::{Slider, Step};
use super::direct::Direct;
use super::lane_per_window::SideBySide;
use super::one_anchor::OneAnchor;
use super::paired::Paired;
use super::two_anchors::TwoAnchors;
use super::{Kernel, LanePerWindow, Layout, Mode, TapeCounter};
use crate::vector::portable::Portable;
#[cfg(target_arch = "x86_64")]
use crate::vector::x86::Avx2;

/// A kind of counter, which can be made around any kernel.
trait Kind {
    fn around<V: Paired>(simd: V::Simd, layout: Layout, step: impl Step<V> + 'static) -> Box<Self>;
}

impl Kind for dyn TapeCounter {
    fn around<V: Paired>(simd: V::Simd, layout: Layout, step: impl Step<V> + 'static) -> Box<Self> {
        Box::new(Slider::new(simd, layout, step))
    }
}

impl Kind for dyn LanePerWindow {
    fn around<V: Paired>(simd: V::Simd, layout: Layout, step: impl Step<V> + 'static) -> Box<Self> {
        Box::new(SideBySide::new(simd, layout, step))
    }
}

impl Layout {
    /// A new counter, for windows that follow one another.
    pub fn counter(self) -> Box<dyn TapeCounter> {
        assert_ne!(self.schedule.mode, Mode::LanePerWindow);
        self.make()
    }

    /// A new counter, for windows that lie side by side.
    pub fn lane_per_window(self) -> Box<dyn LanePerWindow> {
        assert_eq!(self.schedule.mode, Mode::LanePerWindow);
        self.make()
    }

    fn make<C: Kind + ?Sized>(self) -> Box<C> {
        match (self.isa, self.entry_bytes) {
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2(simd), 1) => self.of_bytes::<C, Avx2<u16>>(simd),
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2(simd), _) => self.of_sums::<C, Avx2<u32>>(simd),
            (_, 1) => self.of_bytes::<C, Portable<u16>>(()),
            (_, _) => self.of_sums::<C, Portable<u32>>(()),
        }
    }

    fn of_bytes<C: Kind + ?Sized, V: Paired<Lane = u16>>(self, simd: V::Simd) -> Box<C> {
        let lags = self.schedule.span - 1;
        match (self.kernel, self.schedule.order) {
            (Kernel::Sums, 5) => C::around(simd, self, TwoAnchors::<V, 5>::new(simd, lags)),
            (Kernel::Sums, _) => self.of_sums::<C, V>(simd),
            (Kernel::Direct, 5) => C::around(simd, self, Direct::<V, 5>::new(simd, lags)),
            (Kernel::Direct, 6) => C::around(simd, self, Direct::<V, 6>::new(simd, lags)),
            (Kernel::Direct, _) => C::around(simd, self, Direct::<V, 7>::new(simd, lags)),
        }
    }

    /// The orders that have entries of either size.
    fn of_sums<C: Kind + ?Sized, V: Paired>(self, simd: V::Simd) -> Box<C> {
        let lags = self.schedule.span - 1;
        match self.schedule.order {
            2 => C::around(simd, self, OneAnchor::<V, 2>(simd)),
            3 => C::around(simd, self, OneAnchor::<V, 3>(simd)),
            4 => C::around(simd, self, OneAnchor::<V, 4>(simd)),
            _ => C::around(simd, self, TwoAnchors::<V, 6>::new(simd, lags)),
        }
    }
}
