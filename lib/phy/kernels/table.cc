// SPDX-License-Identifier: GPL-3.0-or-later
// Compiled once for each instruction set, which UAT_KERNELS names.
#include "arithmetic.h"
#include "fourier.h"
#include "sync_search.h"
#include "viterbi.h"

namespace gr::uat::phy
{

const Kernels UAT_KERNELS = {vector_bytes == 32 ? "avx2" : "portable",
                             convert,
                             phasors,
                             derotate,

                             add_scaled,
                             weigh,
                             subtract_weighed,
                             transform,
                             sum,
                             dot,
                             energy,
                             correlate,
                             cell_powers,
                             cell_means,
                             smooth_powers,
                             limiting_weights,
                             shares_of,
                             first_above,
                             ranked,
                             delay,
                             shape,
                             resample,
                             screen,
                             discriminate,
                             match,
                             advance};

} // namespace gr::uat::phy
