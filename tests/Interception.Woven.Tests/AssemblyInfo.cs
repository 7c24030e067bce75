// A test's subjects are nested in its class, and many get their markers from a rule.
[assembly: Interception.Interceptable("Interception.Tests.*Tests.*.**")]
