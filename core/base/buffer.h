/* What the core alone may say about growable memory. */
#ifndef CORE_BUFFER_H
#define CORE_BUFFER_H

/* From now on no array of this process asks for huge pages, which hold more than is used. */
void forgo_huge_pages(void);

#endif
