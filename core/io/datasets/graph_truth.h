#pragma once

#include "core/io/files/log_files.h"
#include "core/io/text/table.h"
#include "core/log/log.h"

namespace slamscope {

/// Takes the truth from a noise-free graph of the same drive: from its vertices, or else from its edges.
/// Throws an InputError if it has other poses than the log.
void attach_graph_truth(const Table& truth, Log& log);

/// Does that if the graph's own name says "truth", or that of just one graph beside it with the same poses.
void find_graph_truth(const Table& graph, const LogFiles& files, Log& log);

}  // namespace slamscope
