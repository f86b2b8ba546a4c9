/* How the command sets up malloc. The library leaves that to the program that holds it. */
#ifndef CLI_HEAP_H
#define CLI_HEAP_H

/* Gives NULL, or a block that fills the heap up to its first huge page, to be freed last. */
void *heap_prepare(void);

#endif
