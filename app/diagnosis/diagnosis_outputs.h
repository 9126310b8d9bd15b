#pragma once

#include <QObject>
#include <optional>

#include "app/diagnosis/saved_findings.h"

namespace slamscope {

class FindingsView;
class Job;
class JobBar;
class Workbench;

/// What the window makes of a diagnosis: a fix on the clipboard, and the report.
class DiagnosisOutputs : public QObject {
 public:
  /// It views `diagnosed`. `bar` shows the progress of a report.
  DiagnosisOutputs(Workbench& workbench, const std::optional<Diagnosed>& diagnosed, FindingsView& findings,
                   JobBar& bar);

  void cancel();

 private:
  void copy_fix(std::size_t index);
  void save_report();

  Workbench& workbench_;
  const std::optional<Diagnosed>& diagnosed_;
  Job* copy_job_;
  Job* report_job_;
};

}  // namespace slamscope
