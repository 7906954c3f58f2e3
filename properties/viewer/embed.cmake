# Joins the files of page/ into one HTML text, and compiles that into the checker.
block()
  set(folder ${CMAKE_CURRENT_LIST_DIR}/page)
  file(GLOB files ${folder}/*)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})

  # In order of dependence.
  foreach(name run strip messages dag outcomes sidebar main)
    file(READ ${folder}/${name}.js text)
    string(APPEND script "${text}")
  endforeach()
  file(READ ${folder}/page.css style)
  file(READ ${folder}/page.html page)
  string(REPLACE "{{style}}" "${style}" page "${page}")
  string(REPLACE "{{script}}" "${script}" page "${page}")

  file(CONFIGURE OUTPUT page_template.cpp @ONLY CONTENT [[
#include <string_view>
namespace bbca::check {
extern const std::string_view page_template = R"page(@page@)page";
}
]])
  target_sources(bbca_checker PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
endblock()
