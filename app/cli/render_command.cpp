#include <QApplication>
#include <QDeadlineTimer>
#include <QRegularExpression>
#include <algorithm>
#include <cmath>
#include <ostream>

#include "app/cli/command.h"
#include "app/cli/command_line.h"
#include "app/cli/report.h"
#include "app/export/film.h"
#include "app/export/film_writer.h"
#include "app/session/run_task.h"
#include "app/window/application.h"
#include "app/window/main_window.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/map_view.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/plots/time_plot.h"
#include "widgets/scan/scan_picture.h"
#include "widgets/signals/signal_board.h"

namespace slamscope {
namespace {

void add_render_options(boost::program_options::options_description& options) {
  const auto text = [](const char* name) {
    return boost::program_options::value<std::string>()->value_name(name);
  };
  auto add = options.add_options();
  add("to", text("FILE")->required(),
      "a picture (.png, .svg, .pdf), a film (.mp4, .gif), numbered frames (frames/%04d.png), or a plot's "
      "numbers (.csv)");
  add("frame", text("N"), "the frame to show, or a film's last; default: the scenario's, or the last");
  add("window", "the whole window instead of the map");
  add("workspace", text("NAME"), "the window's: tune, debug, diagnose or teach");
  add("plot", text("NAME"),
      "a plot instead of the map: error, consistency, variance, landmarks, scan, signals (those of a "
      "scenario file), or signals by name, as in \"pose.x, truth.x; pose.y vs pose.x; histogram nis\"");
  add("size", text("WxH"), "in pixels; default 1200x900, for the window 1366x768, for a plot 1200x360");
  add("theme", text("NAME"), "light (default) or dark");
  add("scale", text("X"), "of type and lines; 1.5 is as in presentation mode");
  add("show", text("LAYERS"), "layers to turn on, such as gates");
  add("hide", text("LAYERS"), "layers to turn off, such as odometry,legend");
  add("landmark", text("ID"), "selects a landmark, and shades the others by correlation");
  add("follow", "follows the robot");
  add("trace", text("FILE"), "your own filter, from its trace");
  add("from", text("N"), "a film's first frame; default 0");
  add("seconds", text("S"), "a film's length; default 15");
  add("fps", text("N"), "a film's pictures a second; default 25, and for a GIF at most 50");
}

/// The options of one call, checked as they are read.
class RenderOptions {
 public:
  explicit RenderOptions(const Invocation& invocation) : options_(invocation.options) {}

  [[nodiscard]] bool has(const char* name) const { return options_.contains(name); }
  [[nodiscard]] std::string text(const char* name) const {
    return has(name) ? options_[name].as<std::string>() : "";
  }

  [[nodiscard]] double number(const char* name, double fallback, double low, double high) const {
    const auto value = has(name) ? parse_number(text(name)) : fallback;
    if (!value || *value < low || *value > high)
      refuse(name, "a number from " + format_number(low) + " to " + format_number(high));
    return *value;
  }

  [[nodiscard]] std::size_t whole(const char* name, std::size_t fallback, std::size_t high) const {
    const double value = number(name, static_cast<double>(fallback), 0, static_cast<double>(high));
    if (value != std::floor(value)) refuse(name, "a whole number");
    return static_cast<std::size_t>(value);
  }

  [[nodiscard]] bool wants_scan() const { return lower_case(text("plot")) == "scan"; }

  [[nodiscard]] QSize size() const {
    if (!has("size"))
      return has("window")                  ? QSize(1366, 768)
             : has("plot") && !wants_scan() ? QSize(1200, 360)
                                            : QSize(1200, 900);
    const auto match = QRegularExpression("^(\\d+)[xX](\\d+)$").match(to_qt(text("size")));
    const QSize size(match.captured(1).toInt(), match.captured(2).toInt());
    if (size != size.expandedTo({64, 64}).boundedTo({8192, 8192}))
      refuse("size", "WxH, such as 1280x720, each from 64 to 8192");
    return size;
  }

  [[noreturn]] void refuse(const char* name, const std::string& expected) const {
    throw InputError(std::string("--") + name + " is " + in_quotes(text(name)) + "; expected " + expected);
  }

 private:
  const boost::program_options::variables_map& options_;
};

void wait_for_jobs(MainWindow& window) {
  run_events_until([&] {
    const auto jobs = window.findChildren<Job*>();
    return window.session().settled() &&
           std::none_of(jobs.begin(), jobs.end(), [](const Job* job) { return job->busy(); });
  });
  const QDeadlineTimer plots_drawn(20);  // they follow the map by a timer
  run_events_until([&] { return plots_drawn.hasExpired(); });
  QApplication::processEvents();
}

void open_for_render(MainWindow& window, const Invocation& invocation) {
  Session& session = window.session();
  std::string problem;
  QObject::disconnect(&session, &Session::open_failed, &window,
                      nullptr);  // nobody is there to answer a dialog
  const QObject listener;
  QObject::connect(&session, &Session::open_failed, &listener,
                   [&](const OpenRequest&, const QString& message) { problem = message.toStdString(); });
  QObject::connect(&session, &Session::error, &listener,
                   [&](const QString& message) { problem = message.toStdString(); });
  session.open({.name = invocation.operands.front(), .flags = invocation.parameters, .play = false});
  if (invocation.options.contains("trace")) session.open_trace(invocation.options["trace"].as<std::string>());
  run_events_until([&] { return session.settled(); });
  if (!problem.empty()) throw InputError(problem);
  print_notices(session.run()->experiment, invocation);
  print_notices(session.run()->notices, invocation);
}

void choose_signals(MainWindow& window, const RenderOptions& options, const std::vector<std::string>& tabs) {
  std::vector<std::string> known;
  for (const SignalInfo& info : list_signals(*window.session().run())) known.push_back(info.name);
  const std::vector<PlotSpec> plots = parse_plots(options.text("plot"));
  for (const std::string& name : plots.empty() ? std::vector<std::string>{""} : signals_in(plots)) {
    if (std::ranges::count(known, name) == 0)
      options.refuse("plot", "one of " + join(tabs, ", ") + ", or signals. This run has no signal " +
                                 in_quotes(name) + "; did you mean " + nearest_word(name, known) +
                                 "? \"slamscope info --signals\" lists them");
  }
  window.findChild<SignalBoard*>()->set_plots(plots);
  window.plots().turn_to(window.plots().find("Signals")->widget);
}

void choose_plot(MainWindow& window, const RenderOptions& options) {
  if (options.wants_scan()) {
    if (!window.session().traits().any_stream(&StreamTraits::has_scans))
      throw InputError("--plot is \"scan\", but this log has no scans");
    return window.trigger("inspect_scan");
  }
  const QString wanted = to_qt(options.text("plot")).toLower();
  if (wanted == "signals" && !window.session().source()->scenario.view.contains("signals"))
    throw InputError(
        "--plot is \"signals\", but the scenario has no plots of its own; name the signals instead");
  window.workspaces().set_shown(window.workspaces().current(), Side::below, true);
  if (const PlotStack::Page* const page = window.plots().find(wanted))
    return window.plots().turn_to(page->widget);
  std::vector<std::string> names = {"scan"};
  for (const PlotStack::Page& page : window.plots().pages())
    names.push_back(page.key.toLower().toStdString());
  choose_signals(window, options, names);
}

/// Out of its column, where it could not have the size.
Picture scan_picture(MainWindow& window, const QSize& size) {
  auto* const scan = window.findChild<ScanPicture*>();
  scan->setParent(&window);
  scan->resize(size);
  return widget_picture(*scan);
}

int landmark_called(const RenderOptions& options, const Run& run) {
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    if (run.last.name_of(landmark.id) == options.text("landmark")) return landmark.id;
  }
  return static_cast<int>(options.whole("landmark", 0, 2'000'000'000));
}

void choose_workspace(MainWindow& window, const RenderOptions& options) {
  const std::optional<Workspace> workspace = workspace_called(to_qt(options.text("workspace")));
  if (!workspace) options.refuse("workspace", "tune, debug, diagnose or teach");
  window.workspaces().choose(*workspace);
}

void arrange_view(MainWindow& window, const RenderOptions& options) {
  Layers layers = window.map().layers();
  layers.set(options.text("show"), true);
  layers.set(options.text("hide"), false);
  window.map().set_layers(layers);
  if (options.has("workspace")) choose_workspace(window, options);
  if (options.has("follow")) window.map().set_following(true);
  if (options.has("landmark"))
    window.session().select_landmark(landmark_called(options, *window.session().run()));
  if (options.has("plot")) choose_plot(window, options);
}

TimePlot& shown_plot(MainWindow& window) {
  QWidget* const tab = window.plots().current().widget;
  TimePlot* const plot =
      qobject_cast<TimePlot*>(tab) != nullptr ? qobject_cast<TimePlot*>(tab) : tab->findChild<TimePlot*>();
  if (plot == nullptr) throw InputError("this plot has no numbers to write");
  return *plot;
}

Picture render_subject(MainWindow& window, const RenderOptions& options) {
  if (options.has("window")) {
    // The window has a least size; below that, it is reduced to fit.
    const QSize size = options.size();
    const double reduction =
        std::min({1.0, 1.0 * size.width() / window.width(), 1.0 * size.height() / window.height()});
    window.resize(size / reduction);
    return {size, [&window, reduction](QPainter& painter) {
              painter.scale(reduction, reduction);
              window.render(&painter);
            }};
  }
  if (options.wants_scan()) return scan_picture(window, options.size());
  if (options.has("plot")) {
    shown_plot(window).setFixedSize(options.size());  // its panels take as many rows as suit its size
    return plot_picture(*find_plot(*window.plots().current().widget), options.size());
  }
  return map_picture(window.map(), options.size());
}

int render(const Invocation& invocation) {
  const RenderOptions options(invocation);
  const QString path = path_to_qt(options.text("to"));
  const bool wants_numbers =
      path.endsWith(".csv", Qt::CaseInsensitive) && options.has("plot") && !options.wants_scan();
  if (!is_film_path(path) && !is_picture_path(path) && !wants_numbers) {
    options.refuse("to", "a name that ends in .png, .svg, .pdf, .mp4 or .gif, or one like frames/%04d.png");
  }
  const std::string theme_name = options.text("theme");
  if (options.has("theme") && theme_name != "light" && theme_name != "dark")
    options.refuse("theme", "light or dark");
  const QSize size = options.size();

  const auto application = start_application(Display::none);
  set_theme(theme_name == "dark", options.number("scale", 1, 0.5, 4));
  MainWindow window(invocation.features);
  if (options.has("window")) window.resize(size);
  window.show();
  open_for_render(window, invocation);
  Session& session = window.session();
  const auto& failure = session.run()->failure;
  if (failure)
    invocation.err << "slamscope: the filter stopped at frame " << failure->frame << ": " << failure->reason
                   << '\n';
  const int code = failure ? exit_filter_failed : 0;
  if (session.frame_count() == 0) return exit_filter_failed;

  const std::size_t last = session.frame_count() - 1;
  const bool at_saved_frame = saved_frame(session.source()->scenario) && !is_film_path(path);
  const std::size_t frame = options.whole("frame", at_saved_frame ? session.frame() : last, last);
  session.seek(frame);
  arrange_view(window, options);
  const Picture picture = render_subject(window, options);
  wait_for_jobs(window);
  refuse_to_replace(session.run()->log().files, path_from_qt(path));
  refuse_to_replace({&session.result().trace.file, 1}, path_from_qt(path));
  if (wants_numbers) {
    write_atomically(path_from_qt(path), shown_plot(window).as_csv());
  } else if (is_film_path(path)) {
    shoot_film(session, picture,
               {path, options.whole("from", 0, frame), frame, options.number("seconds", 15, 0.1, 3600),
                options.number("fps", 25, 1, 60)});
  } else {
    save_picture(picture, path);
  }
  return code;
}

}  // namespace

Command render_command() {
  return {"render", "SOURCE", "Draws the map, a plot or the window as a picture or a film.",
          add_render_options, render};
}

}  // namespace slamscope
