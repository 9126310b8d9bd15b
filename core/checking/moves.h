#pragma once

#include <vector>

#include "core/checking/judge.h"

// The theories next to a theory.
namespace slamscope::checking {

/// Those that make a difference on this log.
[[nodiscard]] std::vector<int> values_of(Choice::Id id, const Theory& theory, const Subject& subject);
[[nodiscard]] bool may_change_task(const Theory& theory, const Subject& subject);

/// One choice made otherwise, or a limit on the sightings set or moved. Noise on both the controls and the
/// pose is rare, and has numbers enough to fit much else.
[[nodiscard]] std::vector<Theory> other_choices(const Trial& trial, const Subject& subject,
                                                bool with_both_noises);

/// One bug more, or in another form. Those that only misread sigmas are left to the fit.
[[nodiscard]] std::vector<Theory> more_bugs(const Theory& theory, const Subject& subject);
[[nodiscard]] std::vector<Theory> fewer_bugs(const Theory& theory);

/// The given filter, with the file read and the task chosen as in this theory.
[[nodiscard]] Theory plain_theory(const Theory& theory, const Subject& subject);
[[nodiscard]] Theory started_at_first_row(Theory theory, const Subject& subject);
[[nodiscard]] Theory with_given_sigmas(Theory theory, const Subject& subject);

/// The same theory with the given sigmas, misread in each of the usual ways.
[[nodiscard]] std::vector<Theory> misread_sigmas(const Theory& theory, const Subject& subject);
/// The same theory with its numbers far away, for a fit that may be stuck.
[[nodiscard]] std::vector<Theory> other_numbers(const Theory& theory, const Subject& subject);

/// For a log without ids: its sightings matched afresh, in each way.
[[nodiscard]] std::vector<Theory> other_labels(const Theory& theory, Judge& judge);

}  // namespace slamscope::checking
