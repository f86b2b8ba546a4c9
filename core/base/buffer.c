#include "pages.h"

#include <stdarg.h>
#include <stdio.h>

lode_status lode_grow(void *block, size_t *capacity, size_t wanted, size_t element_size)
{
    size_t grown = *capacity + *capacity / 2 + 8;
    size_t size = 0;
    if (__builtin_mul_overflow(grown < wanted ? wanted : grown, element_size, &size) ||
        size > PTRDIFF_MAX)
        return LODE_NO_MEMORY;
    /* The caller's pointer has some other type, so it is copied as bytes. */
    void *pointer = NULL;
    memcpy(&pointer, block, sizeof pointer);
    pointer = pages_resize(pointer, *capacity * element_size, &size);
    if (!pointer)
        return LODE_NO_MEMORY;
    memcpy(block, &pointer, sizeof pointer);
    *capacity = size / element_size;
    return LODE_OK;
}

void lode_buffer_printf(lode_buffer *buffer, const char *format, ...)
{
    size_t size = 64;
    for (char *room; (room = lode_buffer_room(buffer, size));) {
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(room, size + 1, format, arguments);
        va_end(arguments);
        if (length < 0) {
            buffer->failed = true;
            return;
        }
        if ((size_t)length <= size) {
            buffer->count += (size_t)length;
            return;
        }
        size = (size_t)length;
    }
}

const char *lode_buffer_text(lode_buffer *buffer)
{
    char *end = lode_buffer_room(buffer, 0);
    if (!end || buffer->failed)
        return "";
    *end = '\0';
    return buffer->at;
}
