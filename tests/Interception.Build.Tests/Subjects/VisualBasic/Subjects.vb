Imports Interception

Public Class Deny
    Implements IGuard

    Public Function CanActivateAsync(context As GuardContext) As ValueTask(Of Boolean) Implements IGuard.CanActivateAsync
        Return New ValueTask(Of Boolean)(False)
    End Function
End Class

Public Class DenyAttribute
    Inherits UseGuardAttribute(Of Deny)
End Class

Public Interface IVault
    Function Open() As String
End Interface

' It holds another vault, as a decorator does, so a call through the interface counts only if it is on itself.
<Interceptable>
Public Class Vault
    Implements IVault

    Protected Inner As IVault

    Public Function Open() As String Implements IVault.Open
        Return "gold"
    End Function
End Class

Public Class WithWrittenGuard
    Implements IVault

    <Deny>
    Public Function Open() As String Implements IVault.Open
        Return "gold"
    End Function

    Public Function Run() As String
        Return Open()
    End Function
End Class

Public Class InAsync
    Inherits Vault

    Public Async Function Run_Later() As Task(Of String)
        Await Task.Yield()
        Return Open()
    End Function
End Class

Public Class InIterator
    Inherits Vault

    Public Iterator Function Run() As IEnumerable(Of String)
        Yield DirectCast(Me, IVault).Open()
    End Function
End Class

Public Class InLambda
    Inherits Vault

    Public Function Run(suffix As String) As Func(Of String)
        Return Function() Open() & suffix
    End Function
End Class

Public Class InAsyncLambda
    Inherits Vault

    Public Function Run(delay As Integer) As Func(Of Task(Of String))
        Return Async Function()
                   Await Task.Delay(delay)
                   Return DirectCast(Me, IVault).Open()
               End Function
    End Function
End Class

Public Class LateBound
    Inherits Vault

    Public Function Run() As Object
        Return CObj(Me).open()
    End Function
End Class

Public Class OnAnother
    Inherits Vault

    Public Async Function Run() As Task(Of String)
        Await Task.Yield()
        Return Inner.Open()
    End Function
End Class
