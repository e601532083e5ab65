//! Compiling a generic function once, in this crate.
//!
//! A generic function is otherwise compiled again in every crate that calls it, for every instruction set. For the
//! long ones that would be most of the time it takes to build a small program.

/// Declares generic functions that call a copy of `$generic` compiled here. `A` must be `f64` (if it is listed
/// in the brackets) or a type of lanes. The search for the copy is folded away.
macro_rules! precompiled {
    ($($(#[$doc:meta])* $name:ident<A: $bound:ident> $([$extra:ty])? ($($argument:ident: $type:ty),*) $(-> $output:ty)? = $generic:path;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name<A: $bound>($($argument: $type),*) $(-> $output)? {
            #[allow(clippy::type_complexity)]
            struct Compiled<A>(fn($($type),*) $(-> $output)?);

            let copy: Option<&Compiled<A>> = None;
            #[cfg(target_arch = "x86_64")]
            let copy = copy
                .or($crate::interval::precompiled!(@copy $generic, $crate::interval::native::Avx512Lanes))
                .or($crate::interval::precompiled!(@copy $generic, $crate::interval::native::Avx2Lanes));
            #[cfg(feature = "inari")]
            let copy = copy.or($crate::interval::precompiled!(@copy $generic, $crate::interval::InariLanes));
            let copy = copy.or($crate::interval::precompiled!(@copy $generic, $crate::interval::native::PortableLanes))
                $(.or($crate::interval::precompiled!(@copy $generic, $extra)))?;
            copy.expect("there is a copy for every type of lanes").0($($argument),*)
        }
    )*};
    (@copy $generic:path, $arithmetic:ty) => {{
        static COPY: Compiled<$arithmetic> = Compiled($generic);
        (&COPY as &dyn std::any::Any).downcast_ref()
    }};
}
pub(crate) use precompiled;
