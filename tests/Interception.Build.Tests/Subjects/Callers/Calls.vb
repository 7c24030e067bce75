Imports Library

Public Class Heir
    Inherits Client
End Class

Public Module Calls
    Public Function Run() As String
        Return $"{New Client().Describe()}, {New Client("a").Describe()}, {New Client(retries:=1).Describe()}, {New Batch("a", Nothing).Count()}"
    End Function
End Module
