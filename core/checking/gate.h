#pragma once

#include "core/checking/search.h"

// A filter that knows the ids may still leave out a sighting whose NIS is too large.
namespace slamscope::checking {

/// The lead that a gate gives, if that holds longer than this one. Otherwise this one.
[[nodiscard]] Lead pursue_with_gate(Judge& judge, Lead lead);

/// The gate at a usual probability or a whole number, if that gives the same rows.
[[nodiscard]] Theory with_round_gate(Judge& judge, const Theory& theory, const Window& proven);

}  // namespace slamscope::checking
