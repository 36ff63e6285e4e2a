/* Preloaded, this makes flock a lock of the whole file, as NFS does, or else refuses all locks. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>

int fcntl64(int descriptor, int command, ...) {
    __builtin_va_list rest;
    __builtin_va_start(rest, command);
    void *argument = __builtin_va_arg(rest, void *);
    __builtin_va_end(rest);
    if (getenv("NO_LOCKS") && (command == F_OFD_SETLK || command == F_OFD_GETLK)) {
        errno = ENOSYS;
        return -1;
    }
    int (*real)(int, int, ...) = dlsym(RTLD_NEXT, "fcntl64");
    return real(descriptor, command, argument);
}

int flock(int descriptor, int how) {
    struct flock whole = {.l_type = how & LOCK_UN ? F_UNLCK : how & LOCK_EX ? F_WRLCK : F_RDLCK};
    return fcntl64(descriptor, F_OFD_SETLK, &whole);
}
