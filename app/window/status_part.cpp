#include <QLabel>
#include <QProgressBar>
#include <QStatusBar>
#include <QToolButton>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/experiment/setup.h"
#include "core/filter/mistake_catalogue.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/notices/banner.h"
#include "widgets/tuning/verdict_view.h"

namespace slamscope {
namespace {

/// A figure in the status bar. It only grows, so that changing digits do not jostle its neighbours.
class StatusField : public QLabel {
 public:
  StatusField(const QString& name, QStatusBar& bar) {
    setObjectName(name);
    setTextFormat(Qt::PlainText);
    setContentsMargins(8, 0, 8, 0);
    bar.addPermanentWidget(this);
    follow_theme(this, [this] { shrink(); });
  }

  void show_text(const QString& text) {
    setText(text);
    const QFontMetrics metrics(theme().font(1, font().bold()));  // its own font lags a change of theme
    const int needed = metrics.horizontalAdvance(text) + 20;
    if (needed > minimumWidth()) setFixedSize(needed, metrics.height() + 6);
    setVisible(!text.isEmpty());
  }

  void shrink() {
    setMinimumWidth(0);
    show_text(text());
  }
};

QString accuracy_text(const RunResult& result) {
  const Summary& summary = result.summary;
  const auto figure = [](const char* label, const std::optional<double>& value, const char* unit) {
    return value ? QStringList{label + to_qt(format_number(*value, 3)) + unit} : QStringList();
  };
  QStringList parts = figure("RMSE ", summary.position_rmse, " m");
  if (parts.isEmpty()) parts = figure("RMSE to GPS ", summary.gps_aligned_rmse, " m");
  if (parts.isEmpty()) parts = figure("Map RMSE ", summary.landmark_aligned_rmse, " m");
  return (parts + (summary.mean_nees ? figure("NEES ", summary.mean_nees, "")
                                     : figure("NIS per dof ", result.diagnosis.nis_ratio, "")))
      .join("    ");
}

void show_verdict(StatusField& field, const Diagnosis& diagnosis, bool is_of_a_trace) {
  field.setFont(theme().font(1, true));
  field.show_text(diagnosis.verdict == Verdict::unknown
                      ? ""
                      : (is_of_a_trace ? "● Yours: " : "● ") + verdict_title(diagnosis.verdict));
  field.setToolTip(as_rich_text(without_remedies(to_qt(diagnosis.explanation))));
  QPalette palette;
  palette.setColor(QPalette::WindowText, verdict_colour(diagnosis.verdict));
  field.setPalette(palette);
}

void add_figures(MainWindow& window) {
  Session& session = window.session();
  QStatusBar& bar = *window.statusBar();
  auto* frame = new StatusField("status_frame", bar);
  auto* time = new StatusField("status_time", bar);
  auto* landmarks = new StatusField("status_landmarks", bar);
  auto* accuracy = new StatusField("status_accuracy", bar);
  auto* verdict = new StatusField("status_verdict", bar);

  const auto show_position = [=, &session] {
    if (session.frame_count() == 0 || !session.snapshot()) return;
    const Run& run = *session.run();
    frame->show_text(QString("Frame %1 of %2").arg(session.frame()).arg(run.log().frames.size() - 1));
    time->show_text(QString::number(run.log().frames[session.frame()].time, 'f', 2) + " s");
    const Belief& all = session.snapshot()->belief;
    const Belief& drawn = session.current_step() != nullptr ? *session.current_step()->after : all;
    const auto confirmed = [](const Belief& belief) {
      return std::ranges::count(belief.landmarks, true, &LandmarkEstimate::confirmed);
    };
    const auto count = run.frames[session.frame()].landmarks - confirmed(all) + confirmed(drawn);
    const auto tentative =
        std::ranges::count(drawn.landmarks, false, &LandmarkEstimate::confirmed) + std::ssize(drawn.pending);
    const bool has_only_scans = run.setup().sensor_count() == 1 && !run.anchors.empty();
    if (has_only_scans && run.setup().task == Task::localization) return landmarks->show_text("Given map");
    landmarks->show_text(QString::number(count) + (has_only_scans ? " keyframe" : " landmark") +
                         (count == 1 ? "" : "s") +
                         (tentative > 0 ? QString(", %1 tentative").arg(tentative) : ""));
  };
  const auto refresh_verdict = [=, &session] {
    show_verdict(*verdict, session.with_known_faults(session.result().diagnosis),
                 !session.result().trace.file.empty());
  };
  QObject::connect(&session, &Session::known_faults_changed, frame, refresh_verdict);
  for (const auto moved : {&Session::frame_changed, &Session::snapshot_changed, &Session::step_changed})
    QObject::connect(&session, moved, frame, show_position);
  QObject::connect(&session, &Session::run_changed, frame, [=, &session] {
    show_position();
    accuracy->show_text(accuracy_text(session.result()));
    refresh_verdict();
  });
  QObject::connect(&session, &Session::source_changed, frame, [=] {
    for (StatusField* field : {frame, time, landmarks, accuracy, verdict}) {
      field->clear();
      field->shrink();
    }
  });
  follow_theme(verdict, refresh_verdict);
}

void add_description(MainWindow& window) {
  Session& session = window.session();
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setIndent(8);
  label->setForegroundRole(QPalette::PlaceholderText);
  label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  window.statusBar()->addWidget(label, 1);
  window.statusBar()->setSizeGripEnabled(false);
  QObject::connect(window.statusBar(), &QStatusBar::messageChanged, label,
                   [label](const QString& message) { label->setVisible(message.isEmpty()); });
  QObject::connect(&session, &Session::run_changed, label, [label, &session] {
    // A built-in scenario's description holds only for the task that it was written for.
    const Scenario& scenario = session.source()->scenario;
    const auto original =
        std::ranges::find(builtin_scenarios(), scenario.description, &Scenario::description);
    const Assignments& written =
        original == builtin_scenarios().end() ? scenario.parameters : original->parameters;
    Parameters as_written;
    as_written.apply(written);
    const bool described = !scenario.description.empty() &&
                           ((!scenario.log.empty() && !written.contains(key::filter::task)) ||
                            session.run()->parameters()[key::filter::task] == as_written[key::filter::task]);
    label->setText(
        to_qt(scenario.name + ": " + (described ? scenario.description : session.run()->log().format)));
    label->setToolTip(as_rich_text(label->text()));
  });
}

void add_progress(MainWindow& window) {
  Session& session = window.session();
  auto* bar = new QProgressBar;
  auto* cancel = new QToolButton;
  bar->setObjectName("progress");
  bar->setTextVisible(false);
  bar->setFixedSize(140, 8);
  cancel->setObjectName("cancel_run");
  cancel->setText("Cancel");
  cancel->setToolTip("Stop, and keep the run that is shown (Esc)");
  cancel->setAutoRaise(true);
  follow_theme(cancel, [cancel] { cancel->setFixedHeight(QFontMetrics(theme().font()).height() + 6); });
  for (QWidget* part : std::initializer_list<QWidget*>{bar, cancel}) {
    window.statusBar()->addPermanentWidget(part);
    part->hide();
  }
  // Only for work that is slow enough to notice; it would flicker under a slider.
  auto* delay = new QTimer(bar);
  delay->setSingleShot(true);
  delay->setInterval(250);
  const auto show = [=](bool shown) {
    bar->setVisible(shown);
    cancel->setVisible(shown);
  };
  QObject::connect(delay, &QTimer::timeout, bar, [=] { show(true); });
  const auto restart = [=, &session] {
    if (!session.computing()) show(false);
    session.computing() ? delay->start() : delay->stop();
  };
  QObject::connect(&session, &Session::computing_changed, bar, restart);
  QObject::connect(&session, &Session::run_changed, bar, [=, &session] {
    if (!session.run()->partial) restart();
  });
  QObject::connect(&session, &Session::progressed, bar,
                   [bar](double fraction) { bar->setValue(qRound(100 * fraction)); });
  QObject::connect(cancel, &QToolButton::clicked, &session, &Session::cancel);
}

void add_banners(MainWindow& window) {
  Session& session = window.session();
  auto* failure = new Banner("failure_banner", &Theme::discarded, "Go there");
  auto* mistake = new Banner("mistake_banner", &Theme::warning, "Turn off");
  for (Banner* banner : {failure, mistake}) window.add_banner(banner);

  QObject::connect(&session, &Session::run_changed, failure, [=, &session] {
    const auto& stop = session.run()->failure;
    failure->set_text(
        stop ? QString("The filter stopped at frame %1: ").arg(stop->frame) + to_qt(stop->reason) : "");
  });
  QObject::connect(&session, &Session::parameters_changed, mistake, [=, &session] {
    const MistakeInfo* info = find_mistake(session.parameters().text(key::filter::mistake));
    mistake->set_text(
        info == nullptr ? "" : "Mistake on purpose: " + to_qt(info->what) + " " + to_qt(info->symptom));
  });
  QObject::connect(failure, &Banner::pressed, &session, [&session] { session.seek(Session::last_frame); });
  QObject::connect(mistake, &Banner::pressed, &session, [&session] {
    session.set_parameter(std::string(key::filter::mistake), value_text(Mistake::none));
  });
}

}  // namespace

void attach_status(MainWindow& window) {
  add_description(window);
  add_progress(window);
  add_figures(window);
  add_banners(window);
}

}  // namespace slamscope
