/* Stands between the program and the C library, to make chosen calls fail. */
#ifndef TESTS_FAULTS_H
#define TESTS_FAULTS_H

#include <stdbool.h>

typedef enum fault_kind {
    FAULT_NONE,
    FAULT_MEMORY,  /* one allocation fails */
    FAULT_DROUGHT, /* and so do all after it */
    FAULT_DISK     /* from one call on, no file can be created, written, closed or renamed */
} fault_kind;

/* Lets this many calls pass first. */
void faults_arm(fault_kind kind, long passing);

/* Gives whether any call has failed. */
bool faults_disarm(void);

/* Grows with the memory and the descriptors that have not been given back. */
long faults_held(void);

/* Writes where the first call failed. Safe in a signal handler. */
void faults_tell(int file);

#endif
