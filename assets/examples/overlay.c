/* An overlay in C, with nothing but libwayland and the protocol's XML.
 *
 *   make && transom exec --as helpdesk -- ./overlay
 *
 * The package needs the permission system_alert_window. Without it the program
 * prints the refusal and exits with status 3. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>

#include "transom-v1.h"
#include "xdg-shell.h"

enum { WIDTH = 240, HEIGHT = 64, STRIDE = WIDTH * 4, BYTES = STRIDE * HEIGHT };
static const uint32_t AMBER = 0xffffb000;

static struct wl_compositor *compositor;
static struct wl_shm *shm;
static struct xdg_wm_base *wm_base;
static struct transom_manager_v1 *manager;
static struct wl_surface *surface;
static struct wl_buffer *buffer;

static _Noreturn void fail(const char *why) {
    fprintf(stderr, "overlay: %s\n", why);
    exit(1);
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version) {
    if (strcmp(interface, wl_compositor_interface.name) == 0)
        compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
    else if (strcmp(interface, wl_shm_interface.name) == 0)
        shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
    else if (strcmp(interface, xdg_wm_base_interface.name) == 0)
        wm_base = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
    else if (strcmp(interface, transom_manager_v1_interface.name) == 0)
        manager = wl_registry_bind(registry, name, &transom_manager_v1_interface, 1);
}

static void on_global_remove(void *data, struct wl_registry *registry, uint32_t name) {}

static void on_ping(void *data, struct xdg_wm_base *base, uint32_t serial) {
    xdg_wm_base_pong(base, serial);
}

/* Only an admitted window is ever configured. */
static void on_configure(void *data, struct xdg_surface *xdg_surface, uint32_t serial) {
    xdg_surface_ack_configure(xdg_surface, serial);
    wl_surface_attach(surface, buffer, 0, 0);
    wl_surface_damage(surface, 0, 0, WIDTH, HEIGHT);
    wl_surface_commit(surface);
}

static void on_added(void *data, struct transom_window_v1 *window, const char *handle,
                     const char *token) {}

static void on_refused(void *data, struct transom_window_v1 *window, int32_t code,
                       const char *reason) {
    fprintf(stderr, "refused (%d): %s\n", code, reason);
    exit(3);
}

static void on_removed(void *data, struct transom_window_v1 *window, const char *reason) {
    fprintf(stderr, "removed: %s\n", reason);
    exit(0);
}

/* libwayland wants a handler for every event, even those of no interest. */
static void ignore(void *data, struct transom_window_v1 *window) {}
static void ignore_text(void *data, struct transom_window_v1 *window, const char *text) {}
static void ignore_number(void *data, struct transom_window_v1 *window, uint32_t number) {}
static void ignore_point(void *data, struct transom_window_v1 *window, wl_fixed_t x, wl_fixed_t y) {}
static void ignore_box(void *data, struct transom_window_v1 *window, int32_t a, int32_t b,
                       int32_t c, int32_t d) {}

static const struct wl_registry_listener registry_listener = {on_global, on_global_remove};
static const struct xdg_wm_base_listener wm_base_listener = {on_ping};
static const struct xdg_surface_listener xdg_surface_listener = {on_configure};
static const struct transom_window_v1_listener window_listener = {
    .added = on_added,
    .refused = on_refused,
    .update_refused = ignore_text,
    .frame = ignore_box,
    .insets = ignore_box,
    .visibility = ignore_number,
    .outside_touch = ignore_point,
    .obscured_touch = ignore_number,
    .back = ignore,
    .dismiss_keyguard = ignore,
    .removed = on_removed,
};

static struct wl_buffer *make_buffer(void) {
    int fd = memfd_create("overlay", MFD_CLOEXEC);
    if (fd < 0 || ftruncate(fd, BYTES) < 0)
        fail("cannot allocate shared memory");
    uint32_t *pixels = mmap(NULL, BYTES, PROT_WRITE, MAP_SHARED, fd, 0);
    if (pixels == MAP_FAILED)
        fail("cannot map shared memory");
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        pixels[i] = AMBER;
    munmap(pixels, BYTES);

    struct wl_shm_pool *pool = wl_shm_create_pool(shm, fd, BYTES);
    struct wl_buffer *made =
        wl_shm_pool_create_buffer(pool, 0, WIDTH, HEIGHT, STRIDE, WL_SHM_FORMAT_XRGB8888);
    wl_shm_pool_destroy(pool);
    close(fd);
    return made;
}

int main(void) {
    struct wl_display *display = wl_display_connect(NULL);
    if (!display)
        fail("cannot connect to a compositor");
    wl_registry_add_listener(wl_display_get_registry(display), &registry_listener, NULL);
    wl_display_roundtrip(display);
    if (!compositor || !shm || !wm_base || !manager)
        fail("the compositor is not Transom");
    xdg_wm_base_add_listener(wm_base, &wm_base_listener, NULL);
    buffer = make_buffer();

    surface = wl_compositor_create_surface(compositor);
    struct xdg_surface *xdg_surface = xdg_wm_base_get_xdg_surface(wm_base, surface);
    xdg_surface_add_listener(xdg_surface, &xdg_surface_listener, NULL);
    struct xdg_toplevel *toplevel = xdg_surface_get_toplevel(xdg_surface);
    xdg_toplevel_set_title(toplevel, "C overlay");

    struct transom_window_v1 *window = transom_manager_v1_get_window(manager, toplevel);
    transom_window_v1_add_listener(window, &window_listener, NULL);
    transom_window_v1_set_type(window, TRANSOM_WINDOW_V1_TYPE_APPLICATION_OVERLAY);
    transom_window_v1_set_flags(window, TRANSOM_WINDOW_V1_FLAG_NOT_FOCUSABLE);
    transom_window_v1_set_size(window, WIDTH, HEIGHT);
    transom_window_v1_set_gravity(window,
                                  TRANSOM_WINDOW_V1_GRAVITY_TOP | TRANSOM_WINDOW_V1_GRAVITY_RIGHT);
    transom_window_v1_set_position(window, 16, 16);
    wl_surface_commit(surface); /* The first commit asks for admission. */

    while (wl_display_dispatch(display) >= 0) {
    }
    fail("lost the compositor");
}
