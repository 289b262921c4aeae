#ifndef WHITTLE_EXPORT_H
#define WHITTLE_EXPORT_H

/* Marks what the shared library offers. Everything else in it is hidden. */
#define WHITTLE_API __attribute__((visibility("default")))

#endif
