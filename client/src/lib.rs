//! Typed windows and toasts for programs that run on the Transom compositor.
