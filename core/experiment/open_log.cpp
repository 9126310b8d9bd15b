#include "core/experiment/open_log.h"

#include "core/experiment/survey/scan_suggestions.h"
#include "core/io/import_parameters.h"
#include "core/io/log_reader.h"
#include "core/io/review/log_description.h"
#include "core/log/streams.h"
#include "core/parameters/stream_parameters.h"

namespace slamscope {

Log open_log(const std::filesystem::path& path, const Assignments& stated, const Progress& progress) {
  Log log = read_recorded_log(path, stated, progress);
  std::vector<std::string> streams;
  streams.reserve(log.stream_count());
  for (int i = 0; i < log.stream_count(); ++i) streams.push_back(log.stream(i).name);
  if (reads_all_streams(import_parameters(stated))) {
    suggest_from_scans(log, with_plain_names(stated, streams));
  } else {
    suggest_from_scans_as_released(log);
  }
  separate_landmark_ids(log);
  describe_log(log);
  return log;
}

}  // namespace slamscope
