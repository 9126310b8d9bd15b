#pragma once

#include "core/experiment/source.h"

namespace slamscope::homework {

/// Writes student/ and teacher/ into the folder, all or nothing. Returns what the exercise leaves out, as
/// sentences. Throws an InputError if one of the files is there already: it may hold somebody's work.
std::vector<std::string> write_homework(const Experiment& experiment, const std::filesystem::path& folder,
                                        const Progress& progress = {});

}  // namespace slamscope::homework
