/* Compiles only if the public headers still declare all that abi.list says they do. */
#include <stddef.h>

#define HAS_TYPE(thing, ...) __builtin_types_compatible_p(__typeof__(thing), __VA_ARGS__)

#define EXPORT(name, ...) _Static_assert(HAS_TYPE(name, __VA_ARGS__), #name " has changed");
#define INLINE EXPORT
#define TYPE EXPORT
#define VALUE(name, value) _Static_assert((name) == (value), #name " has changed");
#define SIZE(name, size) _Static_assert(sizeof(name) == (size), #name " has changed its size");
#define FIELD(name, field, offset, ...)                                                            \
    _Static_assert(offsetof(name, field) == (offset) && HAS_TYPE(((name *)0)->field, __VA_ARGS__), \
                   #name "." #field " has changed");
/* The test asks the preprocessor for these. */
#define MACRO(name)

#include "abi.list"
