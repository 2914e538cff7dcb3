// A sanitizer's runtime lives in the process, and needs more of the system than a server does. A
// build that has one is confined less, and is only for tests.

#ifndef SERVER_CONFINEMENT_SANITIZERS_H_
#define SERVER_CONFINEMENT_SANITIZERS_H_

namespace tarry::server {

#ifdef __SANITIZE_ADDRESS__
constexpr bool kHasAddressSanitizer = true;
#else
constexpr bool kHasAddressSanitizer = false;
#endif

#ifdef __SANITIZE_THREAD__
constexpr bool kHasThreadSanitizer = true;
#else
constexpr bool kHasThreadSanitizer = false;
#endif

}  // namespace tarry::server

#endif  // SERVER_CONFINEMENT_SANITIZERS_H_
