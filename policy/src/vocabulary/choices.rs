//! The small closed sets of the vocabulary.

named_enum! {
    /// Why a window was not added.
    #[non_exhaustive]
    RefusalCode("refusal", "ADD_") {
        /// The token is missing, unknown or of another type.
        BadAppToken = -1, "bad_app_token";
        /// The parent is missing, or is itself a sub-window.
        BadSubwindowToken = -2, "bad_subwindow_token";
        /// An application window's token is not an activity's.
        NotAppToken = -3, "not_app_token";
        /// The activity has finished, or the client has gone.
        AppExiting = -4, "app_exiting";
        /// The window, or one that excludes it, is already there.
        DuplicateAdd = -5, "duplicate_add";
        /// The activity has drawn, so it needs no starting window.
        StartingNotNeeded = -6, "starting_not_needed";
        /// The display has its one window of this type.
        MultipleSingleton = -7, "multiple_singleton";
        /// The package lacks a right, or has reached a limit.
        PermissionDenied = -8, "permission_denied";
        /// The display is absent or forbidden.
        InvalidDisplay = -9, "invalid_display";
        /// The type is outside the three ranges.
        InvalidType = -10, "invalid_type";
    }
}

named_enum! {
    /// The way up that a window asks its display to be.
    #[derive(Default)]
    Orientation("orientation", "SCREEN_ORIENTATION_") {
        /// No wish.
        #[default]
        Unspecified = -1, "unspecified";
        /// Wider than tall.
        Landscape = 0, "landscape";
        /// Taller than wide.
        Portrait = 1, "portrait";
        /// As configured.
        User = 2, "user";
        /// Whatever the activity below asks for.
        Behind = 3, "behind";
        /// As configured, there being no sensor.
        Sensor = 4, "sensor";
        /// As configured.
        NoSensor = 5, "nosensor";
        /// Landscape, either way up.
        SensorLandscape = 6, "sensor_landscape";
        /// Portrait, either way up.
        SensorPortrait = 7, "sensor_portrait";
        /// Landscape, upside down.
        ReverseLandscape = 8, "reverse_landscape";
        /// Portrait, upside down.
        ReversePortrait = 9, "reverse_portrait";
        /// As configured, there being no sensor.
        FullSensor = 10, "full_sensor";
        /// Landscape, either way up.
        UserLandscape = 11, "user_landscape";
        /// Portrait, either way up.
        UserPortrait = 12, "user_portrait";
        /// As configured.
        FullUser = 13, "full_user";
        /// Whichever way the display is now.
        Locked = 14, "locked";
    }
}

named_enum! {
    /// A switch that an operator can turn for one package while its windows are up.
    #[non_exhaustive]
    AppOp("app-op", "OP_") {
        /// Governs the alert types.
        SystemAlertWindow = 24, "system_alert_window";
        /// Governs toasts.
        ToastWindow = 45, "toast_window";
    }
}

named_enum! {
    /// The position of an [`AppOp`].
    #[derive(Default)]
    AppOpMode("app-op mode", "MODE_") {
        /// Admitted and shown, with or without the permission.
        Allowed = 0, "allowed" | "allow";
        /// Admitted, but hidden.
        Ignored = 1, "ignored" | "ignore";
        /// Hidden, and new overlays are refused.
        Errored = 2, "errored" | "deny";
        /// The permission decides.
        #[default]
        Default = 3, "default";
    }
}

named_enum! {
    /// How applications share a display. The numbers are Android's windowing modes.
    #[derive(Default)]
    #[non_exhaustive]
    AppLayout("app layout", "WINDOWING_MODE_") {
        /// Each fills the display.
        #[default]
        Fullscreen = 1, "fullscreen";
        /// Each picks its size, can be moved and resized, and rises when touched.
        Freeform = 5, "freeform";
    }
}

named_enum! {
    /// How long a toast stays.
    #[derive(Default)]
    ToastDuration("toast duration", "LENGTH_") {
        /// 2 seconds.
        #[default]
        Short = 0, "short";
        /// 3.5 seconds.
        Long = 1, "long";
    }
}

named_enum! {
    /// What a client that no configured package claims may do.
    #[derive(Default)]
    #[non_exhaustive]
    Unlisted("treatment of unlisted clients", "") {
        /// Whatever needs no permission.
        #[default]
        Apps = 0, "apps";
        /// Show nothing.
        Refuse = 1, "refuse";
    }
}

named_enum! {
    /// A way out of the app in front.
    #[non_exhaustive]
    Navigation("navigation", "") {
        /// Puts away the keyboard, a menu or a dialog, or else leaves the app.
        Back = 0, "back";
        /// Brings the home package to the front.
        Home = 1, "home";
        /// Asks the app in front to close.
        Close = 2, "close";
    }
}
