// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels.h"

#include <cstdlib>
#include <string_view>

namespace gr::uat::phy
{

static const Kernels& choose()
{
#ifdef __x86_64__
    const char* wish = std::getenv("UAT_KERNELS");
    if (__builtin_cpu_supports("avx2") && !(wish && std::string_view(wish) == "portable"))
        return avx2_kernels;
#endif
    return portable_kernels;
}

const Kernels& kernels()
{
    static const Kernels& chosen = choose();
    return chosen;
}

} // namespace gr::uat::phy
