' The worksheet functions.
Option Explicit

{{wrappers}}
