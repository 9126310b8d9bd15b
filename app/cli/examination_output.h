#pragma once

#include "app/cli/report.h"
#include "core/report/page.h"

// What follows from a diagnosis: the robot's own estimate, several recordings, and the files.
namespace slamscope {

/// Adds `own_estimate`, which is the first, and `own_estimates`. Times are on the clock of `log`'s own files.
void put_own_estimates(Json& json, std::span<const EstimateReview> reviews, const Log& log);
void print_own_estimates(std::span<const EstimateReview> reviews, std::ostream& out);

/// Null if nothing was left untested.
[[nodiscard]] Json test_drive_json(const Examination& examination);
void print_test_drive(const Examination& examination, std::ostream& out);

[[nodiscard]] Json combined_json(const CombinedDiagnosis& combined);
void print_combined(std::span<const Examination> recordings, const CombinedDiagnosis& combined,
                    std::ostream& out);

/// --report and --robot.
void add_examination_options(boost::program_options::options_description& options);
/// Throws an InputError if an output would replace one of the files that a log was read from.
void refuse_to_replace_log(const Invocation& invocation, const Log& log);
/// `combined` is null for one recording.
void write_examination(const Invocation& invocation, std::span<const Examination> recordings,
                       const CombinedExamination* combined);

}  // namespace slamscope
