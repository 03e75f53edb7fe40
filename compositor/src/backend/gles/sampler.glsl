#version 100

// The start of every shader here. Smithay puts its switches in place of the next line.
//_DEFINES_

#ifdef EXTERNAL
#extension GL_OES_EGL_image_external : require
#define SAMPLER samplerExternalOES
#else
#define SAMPLER sampler2D
#endif

// Medium precision cannot address the pixels of a large texture.
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
#else
precision mediump float;
#endif

uniform SAMPLER tex;
uniform float alpha;
// The centres of the outermost texels that may be read: the least, then the greatest.
uniform vec4 edges;
varying vec2 v_coords;

vec4 fetch(vec2 at) {
    vec4 color = texture2D(tex, clamp(at, edges.xy, edges.zw));
#ifdef NO_ALPHA
    color.a = 1.0;
#endif
    return color;
}
