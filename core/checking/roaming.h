#pragma once

#include <random>

#include "core/checking/search.h"

namespace slamscope::checking {

/// One more search, away from where the others ended.
struct Excursion {
  std::vector<Theory> seeds;
  Effort effort;
  Window window;
};

/// Draws its choices and sigmas, and what it must keep clear of.
[[nodiscard]] Excursion draw_excursion(Judge& judge, const Lead& lead, int task, std::mt19937& dice);

}  // namespace slamscope::checking
