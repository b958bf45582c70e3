// SPDX-License-Identifier: GPL-3.0-or-later
// Compiled once for each instruction set, which UAT_KERNELS names.
#include "arithmetic.h"
#include "sync_search.h"
#include "viterbi.h"

namespace gr::uat::phy
{

const Kernels UAT_KERNELS = {vector_bytes == 32 ? "avx2" : "portable",
                             convert,
                             phasors,
                             derotate,
                             add_scaled,
                             sum,
                             dot,
                             energy,
                             correlate,
                             cell_powers,
                             cell_means,
                             delay,
                             shape,
                             resample,
                             screen,
                             match,
                             advance};

} // namespace gr::uat::phy
