layout(location = 0) uniform mat4 clip_from_world;
layout(location = 1) uniform vec3 eye;

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 model_normal;
layout(location = 2) in vec2 model_uv;
layout(location = 3) in vec4 model_tangent;
layout(location = 4) in vec4 model_color;
#if INSTANCED
layout(location = 5) in mat4 world_from_model;
#else
layout(location = 2) uniform mat4 world_from_model;
layout(location = 3) uniform mat4 clip_from_model;
#endif

out vec3 to_eye, normal;
out vec2 uv;
out vec4 tangent, color;

void main() {
    vec4 world = world_from_model * vec4(position, 1.0);
#if INSTANCED
    gl_Position = clip_from_world * world;
#else
    gl_Position = clip_from_model * vec4(position, 1.0);
#endif
    to_eye = eye - world.xyz;
    normal = mat3(world_from_model) * model_normal;
    tangent = vec4(mat3(world_from_model) * model_tangent.xyz, model_tangent.w);
    uv = model_uv;
    color = model_color;
}
