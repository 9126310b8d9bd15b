#pragma once

#include <QObject>

#include "app/diagnosis/saved_findings.h"

namespace slamscope {

class DiagnosisOutputs;
class EvidenceView;
class FindingsView;
class Job;
class JobBar;
class OwnEstimates;
class Session;
class Workbench;

/// The Diagnose workspace's findings and their evidence.
class DiagnosisPart : public QObject {
 public:
  explicit DiagnosisPart(Workbench& workbench);

  /// `changes` are the session's that it was made with. One that is not `whole` only has what tuning came
  /// across.
  void show_report(FaultReport report, const Assignments& changes, bool whole);
  void reveal();

 private:
  void start();
  void clear();
  void show_evidence(const Finding* finding);
  void follow_parameters();

  Workbench& workbench_;
  Session& session_;
  std::optional<Diagnosed> diagnosed_;
  Parameters started_from_;
  JobBar* bar_;
  QWidget* hint_;
  FindingsView* findings_;
  EvidenceView* evidence_;
  OwnEstimates* estimates_;
  DiagnosisOutputs* outputs_;
  Job* job_;
};

}  // namespace slamscope
