// The equations of docs/shading.md. upload.rs defines the words in capitals for each material.
in vec3 to_eye, normal;
in vec2 uv;
in vec4 tangent, color;
out vec4 pixel;

vec4 decoded(vec4 texel) {
    return CHEAP_GAMMA == 1 ? vec4(texel.rgb * texel.rgb, texel.a) : texel;
}

vec3 pi_times_brdf(vec3 base, vec3 n) {
    vec2 finish = vec2(ROUGHNESS, METALLIC);
#ifdef METAL_MAP
    finish *= METAL_MAP.gb;
#endif
    vec3 v = normalize(to_eye), h = normalize(v + TO_SUN);
    vec2 cosines = abs(vec2(dot(n, TO_SUN), dot(n, v)));
    float alpha = max(finish.x * finish.x, 0.002), a2 = alpha * alpha, n_dot_h = max(dot(n, h), 0.0);
    float d = n_dot_h * n_dot_h * (a2 - 1.0) + 1.0, k = 1.0 - dot(v, h), schlick = k * k * k * k * k;
    vec2 masking = cosines + sqrt(a2 + (1.0 - a2) * cosines * cosines);
    vec3 specular = vec3(a2 / (d * d * masking.x * masking.y));
    return mix(mix(base, specular, 0.04 + 0.96 * schlick), specular * mix(base, vec3(1.0), schlick), finish.y);
}

void main() {
    vec4 base = vec4(COLOR, 1.0) * (COLORS == 1 ? color : vec4(1.0));
#ifdef COLOR_MAP
    base *= decoded(COLOR_MAP);
#endif
#ifdef CUTOFF
    if (base.a < CUTOFF) discard;
#endif
#ifndef DEPTH_ONLY
    vec3 n = NORMALS == 1 ? normalize(DOUBLE_SIDED == 0 || gl_FrontFacing ? normal : -normal) : normalize(cross(dFdy(to_eye), dFdx(to_eye)));
#ifdef NORMAL_MAP
    vec3 t = normalize(tangent.xyz);
    n = normalize(mat3(t, cross(n, t) * tangent.w, n) * (NORMAL_MAP.xyz * 2.0 - 1.0));
#endif
    vec3 emissive = EMISSIVE, sun = SUNLIGHT * max(dot(n, TO_SUN), 0.0);
#ifdef EMISSIVE_MAP
    emissive *= decoded(EMISSIVE_MAP).rgb;
#endif
    vec3 light = emissive + (LIT == 0 ? base.rgb : base.rgb * AMBIENT + (PBR == 1 ? pi_times_brdf(base.rgb, n) : base.rgb) * sun);
    pixel = vec4(CHEAP_GAMMA == 1 ? sqrt(light) : light, BLENDED == 1 ? base.a * OPACITY : 1.0);
#endif
}
