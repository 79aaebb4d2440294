/* Rust assumes the default floating-point environment, and may not change it. So the changes, and
 * the calls between them, are made here. */
#include <fenv.h>

#if defined(__GNUC__) && !defined(_WIN32)
#define INTERNAL __attribute__((visibility("hidden")))
#else
#define INTERNAL
#endif

/* Runs the library's work in the default environment, handing it the host's. */
INTERNAL void egro_internal_enter(void (*work)(void *, fenv_t *), void *context) {
    fenv_t host;
    fegetenv(&host);
    fesetenv(FE_DFL_ENV);
    work(context, &host);
    fesetenv(&host);
}

/* Runs a callback in the host's environment, and keeps what it makes of it. */
INTERNAL void egro_internal_leave(void (*work)(void *, fenv_t *), void *context, fenv_t *host) {
    fesetenv(host);
    work(context, host);
    fegetenv(host);
    fesetenv(FE_DFL_ENV);
}
