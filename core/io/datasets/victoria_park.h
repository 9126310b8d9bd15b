#pragma once

#include "core/io/arrays/arrays.h"
#include "core/io/files/log_files.h"
#include "core/log/log.h"

namespace slamscope {

/// inputs.dat, measurements.dat and gps.dat.
[[nodiscard]] bool is_victoria_park_trees(const LogFiles& files);
[[nodiscard]] Log read_victoria_park_trees(const LogFiles& files, const Progress& progress);

/// DRS.txt, GPS.txt and LASER.txt.
[[nodiscard]] bool is_victoria_park_text(const LogFiles& files);
[[nodiscard]] Log read_victoria_park_text(const LogFiles& files, const Progress& progress);

/// aa3_dr.mat, aa3_gpsx.mat and aa3_lsr2.mat; `arrays` is any one of them.
[[nodiscard]] bool is_victoria_park_mat(const Arrays& arrays);
[[nodiscard]] Log read_victoria_park_mat(Arrays arrays, const LogFiles& files, const Progress& progress);

}  // namespace slamscope
