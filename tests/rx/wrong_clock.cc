// SPDX-License-Identifier: GPL-3.0-or-later
// Preloaded, this gives one process a wrong date, and leaves its steady clocks and the machine alone.
// The file that WRONG_CLOCK names holds the error in seconds, as a 64-bit integer. Change it to make a step.

#include <cstdint>
#include <cstdlib>
#include <ctime>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

namespace
{

std::int64_t error_s()
{
    static const auto* const shared = static_cast<volatile std::int64_t*>(
        mmap(nullptr, sizeof(std::int64_t), PROT_READ, MAP_SHARED, open(getenv("WRONG_CLOCK"), O_RDONLY), 0));
    return *shared;
}

} // namespace

extern "C" int clock_gettime(clockid_t clock, timespec* now) noexcept
{
    const int result = syscall(SYS_clock_gettime, clock, now);
    if (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE)
        now->tv_sec += error_s();
    return result;
}

extern "C" int gettimeofday(timeval* now, void*) noexcept
{
    timespec exact;
    clock_gettime(CLOCK_REALTIME, &exact);
    *now = {exact.tv_sec, exact.tv_nsec / 1000};
    return 0;
}
