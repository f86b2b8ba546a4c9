/* Huge pages, for the core alone. */
#ifndef CORE_PAGES_H
#define CORE_PAGES_H

#include <lode/base.h>

/* realloc(), which may round `size` up. */
void *pages_resize(void *old, size_t old_size, size_t *size);

/* Call it first on a new thread. It does for that thread what lode_tune_malloc() did for the first.
 */
void pages_begin_thread(void);

/* From now on this process asks for no more of them, since they hold more than is used. */
void pages_forgo(void);

/* What `ulimit -v` allows, or SIZE_MAX. */
size_t address_space(void);

#endif
