<?xml version="1.0" encoding="UTF-8"?>
<protocol name="transom_v1">
  <copyright>
    Copyright the Transom authors

    SPDX-License-Identifier: MIT
  </copyright>

  <description summary="typed windows, activities, toasts and tokens">
    This protocol gives an xdg_toplevel the parameters of an Android window: a
    type that fixes its layer, flags that say which input it takes, a token
    that entitles it to exist, and a place on the display. Buffers, configure
    events, popups and input all work as they do for any toplevel.

    Numbers. Types, flags, gravity, soft-input modes, orientations and result
    codes are Android's numbers. The enums here name them for convenience; the
    arguments are plain integers, and no value of one is a protocol error.
    Positions and sizes are in logical pixels. Fractions are in millionths, so
    that 0.8 is exactly 800000: wl_fixed cannot hold it, and the rule on
    untrusted touches turns on that very value.

    Tokens. A token, or a window's handle, is an unguessable string of
    hexadecimal digits. Holding one is the authority to use it, whichever
    client it was issued to, so pass it only to those you trust. A string that
    is malformed, was never issued or has been retired is an unknown token.

    Refusals. The compositor may refuse anything that a client asks for. A
    refusal is an event that carries a reason for people to read, in words that
    may change. It is never a protocol error, and these interfaces define
    none. The errors of xdg-shell and the core protocol apply as usual.

    Result codes:
       -1 bad_app_token        the type needs a token, and this one is missing,
                               unknown or for another type
       -2 bad_subwindow_token  the token is not the handle of a window that may
                               have sub-windows
       -3 not_app_token        an application type on a token of no activity
       -4 app_exiting          the activity has finished
       -5 duplicate_add        added already; a second starting window; a
                               second toast window of one package
       -6 starting_not_needed  the activity has drawn a real window already
       -7 multiple_singleton   the display has its one window of this type
       -8 permission_denied    the package lacks a permission
       -9 invalid_display      there is no such display
      -10 invalid_type         the number is in none of the ranges of types
    Clients should treat any other negative code as a refusal too.
  </description>

  <interface name="transom_manager_v1" version="1">
    <description summary="the window manager">
      This global is advertised to every client. What a client may do with it
      depends on the package that its connection belongs to.
    </description>

    <enum name="navigation">
      <entry name="back" value="0" summary="ask the focused window to go back"/>
      <entry name="home" value="1" summary="bring the home activity to the front"/>
      <entry name="close" value="2" summary="ask the front activity's windows to close"/>
    </enum>

    <request name="destroy" type="destructor">
      <description summary="unbind">
        Objects made through the manager are not affected.
      </description>
    </request>

    <request name="get_window">
      <description summary="give a toplevel window parameters">
        Send this before the first commit of the toplevel's wl_surface.

        If the toplevel has been committed already, or has or once had a
        transom_window_v1, this is a second add. The new object gets refused
        with -5 at once and is inert; the toplevel carries on as it was.
      </description>
      <arg name="id" type="new_id" interface="transom_window_v1"/>
      <arg name="toplevel" type="object" interface="xdg_toplevel"/>
    </request>

    <request name="create_activity">
      <description summary="start an activity">
        The activity starts in front of all others, with no windows.
      </description>
      <arg name="id" type="new_id" interface="transom_activity_v1"/>
    </request>

    <request name="create_toast">
      <description summary="make a toast, not yet queued"/>
      <arg name="id" type="new_id" interface="transom_toast_v1"/>
    </request>

    <request name="add_token">
      <description summary="register a service token">
        Registers a token for windows of one system type, such as input_method
        or wallpaper. It needs the permission manage_app_tokens. The new object
        gets either added or refused.

        The token outlives its windows, the object and the client. Only
        remove_token ends it.
      </description>
      <arg name="id" type="new_id" interface="transom_token_v1"/>
      <arg name="window_type" type="int" summary="see transom_window_v1.type"/>
    </request>

    <request name="remove_token">
      <description summary="retire a service token">
        Retires the token and removes its windows. It needs the permission
        manage_app_tokens. The new object gets either removed or refused.
      </description>
      <arg name="id" type="new_id" interface="transom_token_v1"/>
      <arg name="token" type="string"/>
    </request>

    <request name="navigate">
      <description summary="press back, home or close">
        For navigation bars. Without the permission manage_windows, or with an
        unknown action, it does nothing.
      </description>
      <arg name="action" type="uint" enum="navigation"/>
    </request>

    <event name="identity">
      <description summary="who the compositor takes this client for">
        Sent on binding, and again when the package's permissions change.
      </description>
      <arg name="package" type="string" summary="such as till, or uid:1000"/>
      <arg name="permissions" type="string" summary="lower-case names, with a space between"/>
    </event>
  </interface>

  <interface name="transom_window_v1" version="1">
    <description summary="a typed window">
      Every parameter is double-buffered, takes effect on wl_surface.commit,
      and keeps its value until it is set again. The title is the toplevel's,
      and the touchable region is the surface's input region.

      Add. The surface's first commit, which has no buffer, asks for admission.
      The answer is added followed by the first xdg configure, or refused
      followed by xdg_toplevel.close. So a client learns of a refusal before it
      draws anything.

      Update. Each later commit applies the parameters set since the last. The
      type cannot change: see update_refused. Changes of token or display are
      ignored. A null buffer takes the window off the screen, as xdg-shell
      says, without removing it.

      Remove. Destroying this object, the toplevel or the surface removes the
      window and its sub-windows.

      Once refused or removed, the object is inert: its requests do nothing,
      and its surface is never drawn, focused or touched, whatever it commits.
      To try again, start with a new surface.

      Size. xdg_toplevel.configure carries the size of the frame, with 0 on an
      axis that wraps its content; there the frame follows the window geometry
      that the client commits. Content is clipped to the frame.

      The compositor forces some flags on some types, drops those that need a
      permission the package lacks, and clamps numbers to their range.
    </description>

    <enum name="type">
      <description summary="window types">
        1 to 99 are application types, 1000 to 1999 sub-window types and 2000
        to 2999 system types.
      </description>
      <entry name="base_application" value="1"/>
      <entry name="application" value="2"/>
      <entry name="application_starting" value="3"/>
      <entry name="drawn_application" value="4"/>
      <entry name="application_panel" value="1000"/>
      <entry name="application_media" value="1001"/>
      <entry name="application_sub_panel" value="1002"/>
      <entry name="application_attached_dialog" value="1003"/>
      <entry name="application_media_overlay" value="1004"/>
      <entry name="application_above_sub_panel" value="1005"/>
      <entry name="status_bar" value="2000"/>
      <entry name="search_bar" value="2001"/>
      <entry name="phone" value="2002"/>
      <entry name="system_alert" value="2003"/>
      <entry name="keyguard" value="2004"/>
      <entry name="toast" value="2005"/>
      <entry name="system_overlay" value="2006"/>
      <entry name="priority_phone" value="2007"/>
      <entry name="system_dialog" value="2008"/>
      <entry name="keyguard_dialog" value="2009"/>
      <entry name="system_error" value="2010"/>
      <entry name="input_method" value="2011"/>
      <entry name="input_method_dialog" value="2012"/>
      <entry name="wallpaper" value="2013"/>
      <entry name="status_bar_panel" value="2014"/>
      <entry name="secure_system_overlay" value="2015"/>
      <entry name="drag" value="2016"/>
      <entry name="status_bar_sub_panel" value="2017"/>
      <entry name="pointer" value="2018"/>
      <entry name="navigation_bar" value="2019"/>
      <entry name="volume_overlay" value="2020"/>
      <entry name="boot_progress" value="2021"/>
      <entry name="input_consumer" value="2022"/>
      <entry name="dream" value="2023"/>
      <entry name="navigation_bar_panel" value="2024"/>
      <entry name="universe_background" value="2025"/>
      <entry name="display_overlay" value="2026"/>
      <entry name="magnification_overlay" value="2027"/>
      <entry name="keyguard_scrim" value="2029"/>
      <entry name="private_presentation" value="2030"/>
      <entry name="voice_interaction" value="2031"/>
      <entry name="accessibility_overlay" value="2032"/>
      <entry name="voice_interaction_starting" value="2033"/>
      <entry name="dock_divider" value="2034"/>
      <entry name="qs_dialog" value="2035"/>
      <entry name="screenshot" value="2036"/>
      <entry name="presentation" value="2037"/>
      <entry name="application_overlay" value="2038"/>
      <entry name="accessibility_magnification_overlay" value="2039"/>
      <entry name="notification_shade" value="2040"/>
      <entry name="status_bar_additional" value="2041"/>
    </enum>

    <enum name="flag" bitfield="true">
      <entry name="allow_lock_while_screen_on" value="0x1"/>
      <entry name="dim_behind" value="0x2"/>
      <entry name="blur_behind" value="0x4"/>
      <entry name="not_focusable" value="0x8"/>
      <entry name="not_touchable" value="0x10"/>
      <entry name="not_touch_modal" value="0x20"/>
      <entry name="touchable_when_waking" value="0x40"/>
      <entry name="keep_screen_on" value="0x80"/>
      <entry name="layout_in_screen" value="0x100"/>
      <entry name="layout_no_limits" value="0x200"/>
      <entry name="fullscreen" value="0x400"/>
      <entry name="force_not_fullscreen" value="0x800"/>
      <entry name="dither" value="0x1000"/>
      <entry name="secure" value="0x2000"/>
      <entry name="scaled" value="0x4000"/>
      <entry name="ignore_cheek_presses" value="0x8000"/>
      <entry name="layout_inset_decor" value="0x10000"/>
      <entry name="alt_focusable_im" value="0x20000"/>
      <entry name="watch_outside_touch" value="0x40000"/>
      <entry name="show_when_locked" value="0x80000"/>
      <entry name="show_wallpaper" value="0x100000"/>
      <entry name="turn_screen_on" value="0x200000"/>
      <entry name="dismiss_keyguard" value="0x400000"/>
      <entry name="split_touch" value="0x800000"/>
      <entry name="hardware_accelerated" value="0x1000000"/>
      <entry name="layout_in_overscan" value="0x2000000"/>
      <entry name="translucent_status" value="0x4000000"/>
      <entry name="translucent_navigation" value="0x8000000"/>
      <entry name="local_focus_mode" value="0x10000000"/>
      <entry name="slippery" value="0x20000000"/>
      <entry name="layout_attached_in_decor" value="0x40000000"/>
      <entry name="draws_system_bar_backgrounds" value="0x80000000"/>
    </enum>

    <enum name="gravity">
      <description summary="values to combine with bitwise or, one for each axis"/>
      <entry name="center_horizontal" value="0x01"/>
      <entry name="left" value="0x03"/>
      <entry name="right" value="0x05"/>
      <entry name="fill_horizontal" value="0x07"/>
      <entry name="clip_horizontal" value="0x08"/>
      <entry name="center_vertical" value="0x10"/>
      <entry name="center" value="0x11"/>
      <entry name="top" value="0x30"/>
      <entry name="bottom" value="0x50"/>
      <entry name="fill_vertical" value="0x70"/>
      <entry name="fill" value="0x77"/>
      <entry name="clip_vertical" value="0x80"/>
      <entry name="start" value="0x800003"/>
      <entry name="end" value="0x800005"/>
      <entry name="display_clip_horizontal" value="0x01000000"/>
      <entry name="display_clip_vertical" value="0x10000000"/>
    </enum>

    <enum name="soft_input">
      <description summary="values to combine with bitwise or: a state and an adjustment"/>
      <entry name="state_unchanged" value="0x01"/>
      <entry name="state_hidden" value="0x02"/>
      <entry name="state_always_hidden" value="0x03"/>
      <entry name="state_visible" value="0x04"/>
      <entry name="state_always_visible" value="0x05"/>
      <entry name="adjust_resize" value="0x10"/>
      <entry name="adjust_pan" value="0x20"/>
      <entry name="adjust_nothing" value="0x30"/>
      <entry name="is_forward_navigation" value="0x100"/>
    </enum>

    <enum name="obscured">
      <entry name="at_point" value="1" summary="a window covers the touched point"/>
      <entry name="partially" value="2" summary="a window covers some other part of this one"/>
    </enum>

    <request name="destroy" type="destructor">
      <description summary="remove the window">
        No removed event follows. Before the first commit, this only withdraws
        the parameters, and the toplevel is an ordinary one.
      </description>
    </request>

    <request name="set_type">
      <description summary="set the type">
        The default is application (2).
      </description>
      <arg name="window_type" type="int" summary="see the type enum"/>
    </request>

    <request name="set_token">
      <description summary="name the token, or ask for none">
        An application type takes an activity's token, a sub-window type its
        parent's handle, a toast the token of its turn, and a service type a
        token registered for that type. Null means no token at all.

        If this request is never sent the token is automatic. An application
        type gets a fresh activity, which finishes with its last window. A
        service type gets the package's token for that type, if it has one. Any
        other type gets none.
      </description>
      <arg name="token" type="string" allow-null="true"/>
    </request>

    <request name="set_display">
      <description summary="choose the display">
        The name is that of wl_output.name. Null, the default, means the default
        display, or for a sub-window its parent's.
      </description>
      <arg name="name" type="string" allow-null="true"/>
    </request>

    <request name="set_flags">
      <description summary="replace the flags">
        The default is none. A window with neither not_focusable nor
        not_touch_modal is modal: it takes touches outside its frame too.
      </description>
      <arg name="flags" type="uint" summary="see the flag enum"/>
    </request>

    <request name="set_private_flags">
      <description summary="replace the private flags">
        Android's second word of flags, such as hide_non_system_overlay_windows
        (0x80000) and trusted_overlay (0x20000000). The default is none.
      </description>
      <arg name="flags" type="uint"/>
    </request>

    <request name="set_position">
      <description summary="set the offset from where gravity puts the window">
        From a right or bottom edge, a positive offset moves inward. The
        default is 0, 0.
      </description>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </request>

    <request name="set_size">
      <description summary="set the size">
        Each axis is a number of pixels, -1 to match the parent frame (the
        default), or -2 to wrap the content. Other negative numbers count as -2.
      </description>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>

    <request name="set_gravity">
      <description summary="choose the edges that the window is placed from">
        The default is 0, which centres it.
      </description>
      <arg name="gravity" type="uint" summary="see the gravity enum"/>
    </request>

    <request name="set_margins">
      <description summary="add a share of the parent frame's size to the offset">
        The default is 0, 0.
      </description>
      <arg name="horizontal" type="int" summary="millionths of the width"/>
      <arg name="vertical" type="int" summary="millionths of the height"/>
    </request>

    <request name="set_alpha">
      <description summary="set the opacity of the whole window">
        This, and not the alpha of its pixels, decides whether touches may pass
        through the window to another package's. The default is 1000000.
      </description>
      <arg name="alpha" type="int" summary="millionths, 0 to 1000000"/>
    </request>

    <request name="set_dim_amount">
      <description summary="set how dark dim_behind makes what lies below">
        The default is 1000000, which is black.
      </description>
      <arg name="amount" type="int" summary="millionths, 0 to 1000000"/>
    </request>

    <request name="set_soft_input_mode">
      <description summary="say when the on-screen keyboard shows, and how to make room">
        The default is 0, unspecified.
      </description>
      <arg name="mode" type="uint" summary="see the soft_input enum"/>
    </request>

    <request name="set_hide_timeout">
      <description summary="shorten a toast window's time on screen">
        When it runs out the window is hidden for good. A negative value (the
        default), or one above the compositor's limit, means that limit.
      </description>
      <arg name="milliseconds" type="int"/>
    </request>

    <request name="set_input_features">
      <description summary="replace the input features">
        disable_pointer_gestures is 0x1, no_input_channel 0x2 (the window gets
        no input at all) and disable_user_activity 0x4 (its input does not
        reset the idle timer). The default is none.
      </description>
      <arg name="features" type="uint"/>
    </request>

    <request name="set_user_activity_timeout">
      <description summary="set the idle timeout while this window is in front">
        A negative value, the default, leaves the device's timeout alone.
      </description>
      <arg name="milliseconds" type="int"/>
    </request>

    <request name="set_brightness">
      <description summary="set the screen's brightness while this window is in front">
        A negative value, the default, leaves the brightness alone.
      </description>
      <arg name="brightness" type="int" summary="millionths, 0 to 1000000"/>
    </request>

    <request name="set_screen_orientation">
      <description summary="ask for an orientation while this window is in front">
        -1 unspecified (the default), 0 landscape, 1 portrait, 8 reverse
        landscape, 9 reverse portrait, or another of Android's
        SCREEN_ORIENTATION numbers. An unknown one counts as unspecified.
      </description>
      <arg name="orientation" type="int"/>
    </request>

    <event name="added">
      <description summary="the window was admitted">
        Sent once, before any other event of an admitted window.
      </description>
      <arg name="handle" type="string" summary="the token for this window's sub-windows"/>
      <arg name="token" type="string" summary="the token that the window belongs to"/>
    </event>

    <event name="refused">
      <description summary="the window was not admitted">
        The object is now inert.
      </description>
      <arg name="code" type="int" summary="a negative result code"/>
      <arg name="reason" type="string" summary="what was wrong, and what would fix it"/>
    </event>

    <event name="update_refused">
      <description summary="a commit's parameters were not applied">
        The commit tried to change the type, or asked for something that the
        package may not have. The window keeps all the parameters it had, and
        the pending ones are reset to those. The rest of the commit, such as
        its buffer, is applied.
      </description>
      <arg name="reason" type="string"/>
    </event>

    <event name="frame">
      <description summary="where the window is">
        The window's rectangle on its display. Sent after added and whenever it
        changes, before any input event that is relative to the new position.
        So a surface-local point plus the latest x and y is always a point on
        the display, even while the window is being dragged.
      </description>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </event>

    <event name="insets">
      <description summary="how much of the frame the system covers">
        The first four are the distances from the frame's edges to the area
        where content belongs: clear of the bars and, with adjust_resize, of
        the on-screen keyboard. All start at 0, and are sent when they change.
      </description>
      <arg name="left" type="int"/>
      <arg name="top" type="int"/>
      <arg name="right" type="int"/>
      <arg name="bottom" type="int"/>
    </event>

    <event name="visibility">
      <description summary="policy hid the window, or stopped hiding it">
        A window starts out not hidden. The lock screen, a revoked permission,
        a window that hides overlays and a toast's timer are among the things
        that hide one. Sent on each change.
      </description>
      <arg name="visible" type="uint" summary="0 if hidden, else 1"/>
    </event>

    <event name="outside_touch">
      <description summary="a gesture began on a window below">
        For a window with watch_outside_touch: sent once, at the first touch or
        button press. The point is surface-local, or 0, 0 if the touched window
        is another package's.
      </description>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </event>

    <event name="obscured_touch">
      <description summary="the next press came through or beside an untrusted window">
        Sent just before the wl_touch.down or wl_pointer.button press that it
        marks, and applies to that one alone. The user may not have seen what
        they pressed, so a client should not let it confirm anything that
        matters. Treat an unknown value as at_point.
      </description>
      <arg name="how" type="uint" enum="obscured"/>
    </event>

    <event name="back">
      <description summary="the user pressed back">
        Sent to the focused window. A dialog would close; an application would
        go to its previous page.
      </description>
    </event>

    <event name="dismiss_keyguard">
      <description summary="an activity asks for the lock screen to go">
        Sent to the keyguard window when an activity with the dismiss_keyguard
        flag comes to the front. The lock screen decides: it may ask the user
        to authenticate, and it unlocks by destroying its window.
      </description>
    </event>

    <event name="removed">
      <description summary="the compositor removed the window">
        Its activity finished, or its token, parent or display went. The object
        is now inert, and xdg_toplevel.close follows.
      </description>
      <arg name="reason" type="string"/>
    </event>
  </interface>

  <interface name="transom_activity_v1" version="1">
    <description summary="a group of application windows that stack together">
      An activity is one screen of an application: a base window and the
      dialogs above it. It lasts, with or without windows, until it is finished
      or its client disconnects.
    </description>

    <request name="destroy" type="destructor">
      <description summary="finish the activity and destroy the object"/>
    </request>

    <request name="bring_to_front">
      <description summary="put the activity in front of all others">
        This does nothing once it has finished.
      </description>
    </request>

    <request name="finish">
      <description summary="end the activity">
        Its windows are removed, whichever client made them, and finished is
        sent. A window added on its token afterwards is refused with -4.
      </description>
    </request>

    <event name="token">
      <description summary="the token for the activity's windows">
        Sent once, on creation. If the client may not start an activity it gets
        finished instead.
      </description>
      <arg name="token" type="string"/>
    </event>

    <event name="finished">
      <description summary="the activity has ended">
        The object is now inert.
      </description>
    </event>
  </interface>

  <interface name="transom_toast_v1" version="1">
    <description summary="a short message that takes its turn on screen">
      All toasts wait in one queue, and only the one at its head is shown.

      Each show request is answered with queued or refused. A queued toast gets
      turn when it reaches the head, and done when it leaves the queue. One
      that is dropped while it waits gets refused in place of both.

      Showing a toast that is still in the queue updates its text and duration
      and keeps its place. Showing it after done or refused queues it afresh.
    </description>

    <enum name="duration">
      <description summary="time on screen">
        An unknown value counts as short.
      </description>
      <entry name="short" value="0" summary="2 seconds"/>
      <entry name="long" value="1" summary="3.5 seconds"/>
    </enum>

    <request name="destroy" type="destructor">
      <description summary="destroy the object">
        A text toast stays in the queue, as it does when its client
        disconnects. A custom toast is cancelled in either case.
      </description>
    </request>

    <request name="show_text">
      <description summary="queue a toast that the compositor draws">
        The text is plain. It is wrapped, and cut short if it is very long.
      </description>
      <arg name="text" type="string"/>
      <arg name="duration" type="uint" enum="duration"/>
    </request>

    <request name="show_custom">
      <description summary="queue a toast that the client draws">
        On turn, add a window of type toast with the token given.
      </description>
      <arg name="duration" type="uint" enum="duration"/>
    </request>

    <request name="cancel">
      <description summary="take the toast out of the queue">
        done follows if it was there.
      </description>
    </request>

    <event name="queued">
      <description summary="the toast is in the queue"/>
    </event>

    <event name="refused">
      <description summary="the toast will not be shown">
        For example, the package has too many toasts queued, or has shown too
        many of late.
      </description>
      <arg name="reason" type="string"/>
    </event>

    <event name="turn">
      <description summary="the toast's time on screen starts now"/>
      <arg name="token" type="string" allow-null="true"
           summary="for a custom toast's window; null for a text toast"/>
    </event>

    <event name="done">
      <description summary="the toast expired or was cancelled">
        Its token is retired, and the window on it removed.
      </description>
    </event>
  </interface>

  <interface name="transom_token_v1" version="1">
    <description summary="the answer to add_token or remove_token">
      It gets exactly one event, at once.
    </description>

    <request name="destroy" type="destructor">
      <description summary="destroy the object, leaving the token as it is"/>
    </request>

    <event name="added">
      <description summary="the token is registered"/>
      <arg name="token" type="string"/>
    </event>

    <event name="removed">
      <description summary="the token is retired"/>
    </event>

    <event name="refused">
      <description summary="nothing was done">
        -8 without the permission, -10 for a type that cannot have a service
        token, -1 for a token that is not a service token.
      </description>
      <arg name="code" type="int" summary="a negative result code"/>
      <arg name="reason" type="string"/>
    </event>
  </interface>
</protocol>
