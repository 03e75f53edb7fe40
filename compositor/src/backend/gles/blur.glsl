
// A box filter along one axis. Each fetch lands between two texels, and so averages them.
uniform vec2 stride;
uniform float reach;

void main() {
    vec4 sum = fetch(v_coords + stride * reach);
    // GLES 2 wants a constant bound: a third of the greatest radius.
    for (float pair = 0.0; pair < 85.0; pair++) {
        if (pair >= reach) break;
        sum += 2.0 * fetch(v_coords + stride * (2.0 * pair + 0.5 - reach));
    }
    gl_FragColor = sum / (2.0 * reach + 1.0);
}
